find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
enable_language(C)  # FindHDF5 needs it
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)

add_library(dualdyn_hdf5 STATIC src/formats/hdf5_file.cpp)
dualdyn_target_options(dualdyn_hdf5)
target_compile_options(dualdyn_hdf5 PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(dualdyn_hdf5 PUBLIC dualdyn_files PRIVATE HDF5::HDF5)

add_library(dualdyn_drivers STATIC
  src/commands/bench.cpp
  src/commands/check.cpp
  src/commands/command.cpp
  src/commands/command_line.cpp
  src/commands/modes.cpp
  src/commands/mpi_session.cpp
  src/commands/reports.cpp
  src/commands/run.cpp
  src/commands/run_advice.cpp
  src/commands/static.cpp
  src/commands/study.cpp
  src/output/findings.cpp
  src/output/folder_lock.cpp
  src/output/output_folder.cpp
  src/output/progress_bar.cpp
  src/output/publish.cpp
  src/output/report.cpp
  src/process/available_memory.cpp
  src/process/child_process.cpp
  src/process/cpu_set.cpp
  src/process/launcher.cpp
  src/process/memory_check.cpp
  src/process/stop_signals.cpp
  src/run/checkpoint.cpp
  src/run/field_output.cpp
  src/run/run.cpp
  src/run/run_log.cpp
  src/run/seismograms.cpp
  src/run/time_table.cpp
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
dualdyn_group_sources(dualdyn_drivers commands output process studies)
target_compile_definitions(dualdyn_drivers PUBLIC EIGEN_NO_CUDA
  PRIVATE EIGEN_DONT_PARALLELIZE DUALDYN_VERSION="${PROJECT_VERSION}")
target_link_libraries(dualdyn_drivers
  PUBLIC dualdyn_hdf5 dualdyn_kernels_internal nlohmann_json::nlohmann_json Eigen3::Eigen
  PRIVATE CLI11::CLI11)
dualdyn_use_mpi(dualdyn_drivers)

# The program carries the drawing script as a string.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS python/dualdyn/figures.py)
file(READ python/dualdyn/figures.py script)
file(CONFIGURE OUTPUT generated/figures_script.inc CONTENT "R\"python(@script@)python\"\n" @ONLY)

# Likewise the example cases that a study runs.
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
