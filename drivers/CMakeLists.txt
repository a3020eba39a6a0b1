find_package(CLI11 2 REQUIRED)
find_package(fmt REQUIRED)
find_package(muparser REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(tomlplusplus 3 REQUIRED)

add_library(dualdyn_drivers STATIC
  src/case/case_file.cpp
  src/case/conditions.cpp
  src/case/document.cpp
  src/case/formula.cpp
  src/case/section.cpp
  src/case/separation.cpp
  src/case/suggestion.cpp
  src/commands/available_memory.cpp
  src/commands/bench.cpp
  src/commands/check.cpp
  src/commands/child_process.cpp
  src/commands/command.cpp
  src/commands/command_line.cpp
  src/commands/modes.cpp
  src/commands/output_folder.cpp
  src/commands/progress_bar.cpp
  src/commands/run.cpp
  src/commands/run_log.cpp
  src/commands/static.cpp
  src/commands/study.cpp
  src/figures/findings.cpp
  src/figures/publish.cpp
  src/formats/column_record.cpp
  src/formats/geopdes.cpp
  src/formats/peer_record.cpp
  src/formats/record.cpp
  src/formats/vtk_series.cpp
  src/studies/bar_matrices.cpp
  src/studies/basis_study.cpp
  src/studies/curved_studies.cpp
  src/studies/dynamics_study.cpp
  src/studies/earthquake_study.cpp
  src/studies/efficiency_study.cpp
  src/studies/models.cpp
  src/studies/modes_study.cpp
  src/studies/spectra_study.cpp
  src/studies/static_study.cpp
  src/text/numbers.cpp
  src/text/output_file.cpp
  src/text/text_file.cpp
  src/timing/assembled_bar.cpp
  src/timing/machine_limits.cpp
  src/timing/problems.cpp
  src/timing/provenance.cpp
  src/timing/sweep.cpp
  src/timing/sweep_findings.cpp)
dualdyn_target_options(dualdyn_drivers)
dualdyn_group_sources(dualdyn_drivers case commands figures formats studies text)
target_include_directories(dualdyn_drivers PUBLIC src)
target_compile_definitions(dualdyn_drivers PRIVATE EIGEN_DONT_PARALLELIZE
                           DUALDYN_VERSION="${PROJECT_VERSION}")
target_link_libraries(dualdyn_drivers
  PUBLIC dualdyn_kernels_internal fmt::fmt nlohmann_json::nlohmann_json Eigen3::Eigen
  PRIVATE CLI11::CLI11 muparser::muparser tomlplusplus::tomlplusplus)


# The program carries the drawing script as a string.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS python/dualdyn/figures.py)
file(READ python/dualdyn/figures.py script)
file(CONFIGURE OUTPUT generated/figures_script.inc CONTENT "R\"python(@script@)python\"\n" @ONLY)
target_include_directories(dualdyn_drivers PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

# What `dualdyn bench` records of the build.
set(write_commit "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}"
    "-DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/generated/commit.inc"
    -P "${PROJECT_SOURCE_DIR}/cmake/write_commit.cmake")
execute_process(COMMAND ${write_commit})
add_custom_target(dualdyn_commit COMMAND ${write_commit} BYPRODUCTS generated/commit.inc
                  COMMENT "Reading the commit" VERBATIM)
add_dependencies(dualdyn_drivers dualdyn_commit)
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
list(JOIN DUALDYN_CODE_FLAGS " " code_flags)
string(STRIP "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${code_flags}" flags)
target_compile_definitions(dualdyn_drivers PRIVATE "DUALDYN_FLAGS=\"${flags}\""
  "DUALDYN_COMPILER=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}\"")

add_executable(dualdyn src/main.cpp)
dualdyn_target_options(dualdyn)
target_link_libraries(dualdyn PRIVATE dualdyn_drivers)
