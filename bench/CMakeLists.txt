find_package(benchmark REQUIRED)

add_executable(dualdyn_bench benchmarks.cpp csr_baseline.cpp main.cpp)
dualdyn_target_options(dualdyn_bench)
dualdyn_device_options(dualdyn_bench)
target_link_libraries(dualdyn_bench PRIVATE dualdyn_drivers benchmark::benchmark )

add_executable(dualdyn_traffic traffic.cpp)
dualdyn_target_options(dualdyn_traffic)
dualdyn_device_options(dualdyn_traffic)
target_link_libraries(dualdyn_traffic PRIVATE dualdyn_drivers)
