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
  src/commands/check.cpp
  src/commands/command.cpp
  src/commands/command_line.cpp
  src/commands/modes.cpp
  src/commands/output_folder.cpp
  src/commands/progress_bar.cpp
  src/commands/run.cpp
  src/commands/run_log.cpp
  src/formats/column_record.cpp
  src/formats/geopdes.cpp
  src/formats/peer_record.cpp
  src/formats/record.cpp
  src/formats/vtk_series.cpp
  src/text/numbers.cpp
  src/text/output_file.cpp
  src/text/text_file.cpp
  src/timing/machine_limits.cpp
  src/timing/problems.cpp)
dualdyn_target_options(dualdyn_drivers)
target_include_directories(dualdyn_drivers PUBLIC src)
target_compile_definitions(dualdyn_drivers PRIVATE DUALDYN_VERSION="${PROJECT_VERSION}")
target_link_libraries(dualdyn_drivers
  PUBLIC dualdyn_kernels_internal fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE CLI11::CLI11 muparser::muparser tomlplusplus::tomlplusplus)

add_executable(dualdyn src/main.cpp)
dualdyn_target_options(dualdyn)
target_link_libraries(dualdyn PRIVATE dualdyn_drivers)
