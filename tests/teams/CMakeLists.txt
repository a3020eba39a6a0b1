# The team kernels alone. Without the drivers, a build with sanitizers is short.
add_executable(dualdyn_team_tests main.cpp test_launch_rules.cpp test_wide_teams.cpp)
dualdyn_target_options(dualdyn_team_tests)
dualdyn_device_options(dualdyn_team_tests)
target_compile_options(dualdyn_team_tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(dualdyn_team_tests PRIVATE dualdyn_test_models)

add_test(NAME "every team kernel can be launched on every card"
         COMMAND dualdyn_team_tests --test-suite=launches)

# More threads than a warp has, and no divisor of any loop. They must sleep while they wait.
add_test(NAME "teams of 37 threads agree" COMMAND dualdyn_team_tests --test-suite=wide)
set_tests_properties("teams of 37 threads agree" PROPERTIES
                     ENVIRONMENT "OMP_NUM_THREADS=37;OMP_WAIT_POLICY=passive;OMP_PROC_BIND=false"
                     RUN_SERIAL ON)

add_test(NAME "the build finds the card and a Kokkos that serves it"
         COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check_cards.sh" "${PROJECT_SOURCE_DIR}/cmake/cuda_card.sh")
