find_package(nlohmann_json 3.9 REQUIRED)
enable_language(C)  # FindHDF5 needs it
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)

add_library(dualdyn_hdf5 STATIC src/formats/hdf5_file.cpp)
dualdyn_target_options(dualdyn_hdf5)
target_compile_options(dualdyn_hdf5 PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(dualdyn_hdf5 PUBLIC dualdyn_files PRIVATE HDF5::HDF5)

# What the command line and the C interface do with a case, and all the results that they write.
add_library(dualdyn_jobs STATIC
  src/jobs/check.cpp
  src/jobs/job.cpp
  src/jobs/modes.cpp
  src/jobs/reports.cpp
  src/jobs/run.cpp
  src/jobs/run_advice.cpp
  src/jobs/solution.cpp
  src/jobs/static.cpp
  src/output/findings.cpp
  src/output/folder_lock.cpp
  src/output/output_folder.cpp
  src/output/progress_bar.cpp
  src/output/publish.cpp
  src/output/report.cpp
  src/output/short_summary.cpp
  src/process/available_memory.cpp
  src/process/launcher.cpp
  src/process/memory_check.cpp
  src/process/stop_signals.cpp
  src/run/checkpoint.cpp
  src/run/field_output.cpp
  src/run/run.cpp
  src/run/run_log.cpp
  src/run/seismograms.cpp
  src/run/time_table.cpp)
dualdyn_target_options(dualdyn_jobs)
dualdyn_device_options(dualdyn_jobs)
dualdyn_group_sources(dualdyn_jobs jobs output process)
target_compile_definitions(dualdyn_jobs PUBLIC EIGEN_NO_CUDA
  PRIVATE EIGEN_DONT_PARALLELIZE DUALDYN_VERSION="${PROJECT_VERSION}")
target_link_libraries(dualdyn_jobs
  PUBLIC dualdyn_hdf5 dualdyn_kernels_internal nlohmann_json::nlohmann_json Eigen3::Eigen)

# The program carries the drawing script as a string.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS python/dualdyn/figures.py)
file(READ python/dualdyn/figures.py script)
file(CONFIGURE OUTPUT generated/figures_script.inc CONTENT "R\"python(@script@)python\"\n" @ONLY)
target_include_directories(dualdyn_jobs PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
