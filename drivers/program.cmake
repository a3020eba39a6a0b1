find_package(CLI11 2 REQUIRED)

add_library(dualdyn_drivers STATIC
  src/commands/bench.cpp
  src/commands/command_line.cpp
  src/commands/examples.cpp
  src/commands/mpi_session.cpp
  src/commands/plot.cpp
  src/commands/study.cpp
  src/studies/bar_matrices.cpp
  src/studies/basis_study.cpp
  src/studies/curved_studies.cpp
  src/studies/dynamics_study.cpp
  src/studies/earthquake_study.cpp
  src/studies/efficiency_study.cpp
  src/studies/impact_models.cpp
  src/studies/impact_study.cpp
  src/studies/loh_study.cpp
  src/studies/loh_traces.cpp
  src/studies/models.cpp
  src/studies/modes_study.cpp
  src/studies/shell_study.cpp
  src/studies/spectra_study.cpp
  src/studies/static_study.cpp
  src/timing/assembled_bar.cpp
  src/timing/machine_limits.cpp
  src/timing/problems.cpp
  src/timing/provenance.cpp
  src/timing/rank_sweep.cpp
  src/timing/sweep.cpp
  src/timing/sweep_findings.cpp)
dualdyn_target_options(dualdyn_drivers)
dualdyn_device_options(dualdyn_drivers)
dualdyn_group_sources(dualdyn_drivers commands studies)
target_compile_definitions(dualdyn_drivers
  PRIVATE EIGEN_DONT_PARALLELIZE DUALDYN_VERSION="${PROJECT_VERSION}")
target_link_libraries(dualdyn_drivers PUBLIC dualdyn_jobs PRIVATE CLI11::CLI11)
dualdyn_use_mpi(dualdyn_drivers)

# The program carries the example cases that a study runs.
foreach(name loh1 loh3)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS examples/${name}.toml)
  file(READ examples/${name}.toml text)
  file(CONFIGURE OUTPUT generated/${name}_case.inc CONTENT "R\"toml(@text@)toml\"\n" @ONLY)
endforeach()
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
# In a file, since nvcc_wrapper splits a definition at its spaces.
file(CONFIGURE OUTPUT generated/compiler.inc @ONLY CONTENT
  "{\"compiler\", \"@CMAKE_CXX_COMPILER_ID@ @CMAKE_CXX_COMPILER_VERSION@\"}, {\"flags\", R\"flags(@flags@)flags\"},\n")

add_executable(dualdyn src/instruction_check.cpp src/main.cpp)
dualdyn_target_options(dualdyn)
target_link_libraries(dualdyn PRIVATE dualdyn_drivers)
