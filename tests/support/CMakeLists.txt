# What the tests of the kernels share. It needs nothing of the drivers but a header.
add_library(dualdyn_test_models STATIC agreement.cpp device_guard.cpp models.cpp patches.cpp surfaces.cpp)
dualdyn_target_options(dualdyn_test_models)
dualdyn_device_options(dualdyn_test_models)
target_compile_options(dualdyn_test_models PRIVATE $<$<CONFIG:Release>:-O1>)
target_include_directories(dualdyn_test_models PUBLIC .. "${PROJECT_SOURCE_DIR}/drivers/src")
target_compile_definitions(dualdyn_test_models PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_link_libraries(dualdyn_test_models PUBLIC dualdyn_kernels_internal doctest::doctest)
