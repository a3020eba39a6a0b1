find_package(CLI11 2 REQUIRED)
find_package(fmt REQUIRED)
find_package(muparser REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(pugixml REQUIRED)
find_package(tomlplusplus 3 REQUIRED)
enable_language(C)  # FindHDF5 needs it
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)

# Reading and writing files. It has no Kokkos, so a GPU's compiler never sees it.
add_library(dualdyn_files STATIC
  src/case/case_file.cpp
  src/case/conditions.cpp
  src/case/document.cpp
  src/case/formula.cpp
  src/case/section.cpp
  src/case/separation.cpp
  src/case/sides.cpp
  src/case/suggestion.cpp
  src/formats/column_record.cpp
  src/formats/geometry_file.cpp
  src/formats/geopdes.cpp
  src/formats/gismo.cpp
  src/formats/gismo_geometry.cpp
  src/formats/hdf5_file.cpp
  src/formats/mfem.cpp
  src/formats/mfem_knots.cpp
  src/formats/mfem_numbering.cpp
  src/formats/mfem_topology.cpp
  src/formats/patch_list.cpp
  src/formats/peer_record.cpp
  src/formats/record.cpp
  src/formats/smc_record.cpp
  src/formats/vtk_series.cpp
  src/formats/xml_document.cpp
  src/text/numbers.cpp
  src/text/output_file.cpp
  src/text/scanner.cpp
  src/text/source.cpp
  src/text/text_file.cpp)
dualdyn_target_options(dualdyn_files)
dualdyn_group_sources(dualdyn_files case formats text)
target_include_directories(dualdyn_files PUBLIC src "${PROJECT_SOURCE_DIR}/kernels/include")
target_link_libraries(dualdyn_files
  PUBLIC dualdyn_core_internal fmt::fmt
  PRIVATE HDF5::HDF5 muparser::muparser pugixml::pugixml tomlplusplus::tomlplusplus)

add_library(dualdyn_drivers STATIC
  src/commands/available_memory.cpp
  src/commands/bench.cpp
  src/commands/check.cpp
  src/commands/child_process.cpp
  src/commands/command.cpp
  src/commands/command_line.cpp
  src/commands/modes.cpp
  src/commands/output_folder.cpp
  src/commands/progress_bar.cpp
  src/commands/reports.cpp
  src/commands/run.cpp
  src/commands/static.cpp
  src/commands/study.cpp
  src/figures/findings.cpp
  src/figures/publish.cpp
  src/run/checkpoint.cpp
  src/run/field_output.cpp
  src/run/run.cpp
  src/run/run_log.cpp
  src/run/stop_signals.cpp
  src/run/time_table.cpp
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
  src/timing/assembled_bar.cpp
  src/timing/machine_limits.cpp
  src/timing/problems.cpp
  src/timing/provenance.cpp
  src/timing/sweep.cpp
  src/timing/sweep_findings.cpp)
dualdyn_target_options(dualdyn_drivers)
dualdyn_device_options(dualdyn_drivers)
dualdyn_group_sources(dualdyn_drivers commands figures studies)
target_compile_definitions(dualdyn_drivers PUBLIC EIGEN_NO_CUDA
  PRIVATE EIGEN_DONT_PARALLELIZE DUALDYN_VERSION="${PROJECT_VERSION}")
target_link_libraries(dualdyn_drivers
  PUBLIC dualdyn_files dualdyn_kernels_internal nlohmann_json::nlohmann_json Eigen3::Eigen
  PRIVATE CLI11::CLI11)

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
# In a file, since nvcc_wrapper splits a definition at its spaces.
file(CONFIGURE OUTPUT generated/compiler.inc @ONLY CONTENT
  "{\"compiler\", \"@CMAKE_CXX_COMPILER_ID@ @CMAKE_CXX_COMPILER_VERSION@\"}, {\"flags\", R\"flags(@flags@)flags\"},\n")

add_executable(dualdyn src/main.cpp)
dualdyn_target_options(dualdyn)
target_link_libraries(dualdyn PRIVATE dualdyn_drivers)

add_executable(dualdyn_membrane examples/membrane.cpp)
dualdyn_target_options(dualdyn_membrane)
dualdyn_device_options(dualdyn_membrane)
target_link_libraries(dualdyn_membrane PRIVATE dualdyn::kernels)
