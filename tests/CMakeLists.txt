find_package(doctest REQUIRED)
include("${doctest_DIR}/doctest.cmake")

add_subdirectory(support)
add_subdirectory(teams)

add_executable(dualdyn_tests
  cases/test_box_cells.cpp
  cases/test_formula_bounds.cpp
  cases/test_gravity.cpp
  cases/test_loadings.cpp
  cases/test_moving_loads.cpp
  cases/test_own_patches.cpp
  cases/test_partial_loads.cpp
  cases/test_reported_faults.cpp
  cases/test_results.cpp
  cases/test_sampled_motions.cpp
  cases/test_short_loads.cpp
  cases/test_slanted_planes.cpp
  cases/test_slender_bodies.cpp
  cases/trial.cpp
  core/test_dual_basis.cpp
  core/test_end_masses.cpp
  core/test_geometry.cpp
  core/test_partition.cpp
  core/test_quadrature.cpp
  core/test_splines.cpp
  core/test_topology.cpp
  drivers/test_bad_input.cpp
  drivers/test_commands.cpp
  drivers/test_formulas.cpp
  drivers/test_geometry_formats.cpp
  drivers/test_mfem_meshes.cpp
  drivers/test_output_folders.cpp
  drivers/test_paper_claims.cpp
  drivers/test_readers.cpp
  drivers/test_real_models.cpp
  drivers/test_record_formats.cpp
  drivers/test_record_tables.cpp
  drivers/test_reference_values.cpp
  drivers/test_restart.cpp
  drivers/test_warnings.cpp
  impact/test_contact.cpp
  impact/test_history.cpp
  impact/test_impact_input.cpp
  impact/test_plasticity.cpp
  kernels/test_accuracy.cpp
  kernels/test_agreement.cpp
  kernels/test_boundaries.cpp
  kernels/test_high_order.cpp
  kernels/test_hosts.cpp
  kernels/test_integrators.cpp
  kernels/test_loads.cpp
  kernels/test_nonlinear.cpp
  kernels/test_own_laws.cpp
  kernels/test_patches.cpp
  kernels/test_resources.cpp
  kernels/test_schemes.cpp
  kernels/test_stepping.cpp
  ranks/test_launches.cpp
  ranks/test_node_sharing.cpp
  ranks/test_shared_models.cpp
  release/test_stored_results.cpp
  shells/test_shell_benchmarks.cpp
  shells/test_shell_cases.cpp
  shells/test_shell_kernels.cpp
  support/cases.cpp
  support/main.cpp
  waves/test_attenuation.cpp
  waves/test_benchmarks.cpp
  waves/test_layers.cpp
  waves/test_preset_boundaries.cpp
  waves/test_receivers.cpp
  waves/test_sources.cpp
  waves/test_terrain.cpp)
dualdyn_target_options(dualdyn_tests)
dualdyn_device_options(dualdyn_tests)
dualdyn_group_sources(dualdyn_tests cases core drivers impact kernels ranks release shells support waves)
target_compile_definitions(dualdyn_tests PRIVATE DUALDYN_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           DUALDYN_PROGRAM="$<TARGET_FILE:dualdyn>")
add_dependencies(dualdyn_tests dualdyn)
target_link_libraries(dualdyn_tests PRIVATE dualdyn_test_models dualdyn_drivers Eigen3::Eigen)

dualdyn_use_mpi(dualdyn_tests)
if(DUALDYN_MPI)
  # Open MPI 4 and 5 must be told to run as root, as CI does, and on fewer cores than ranks.
  set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
      OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
      OMP_NUM_THREADS=1)
  list(JOIN mpi_environment " " words)
  file(CONFIGURE OUTPUT generated/mpi_environment CONTENT "${words}\n")
  file(CONFIGURE OUTPUT generated/mpi_launcher.hpp @ONLY CONTENT
       "#define DUALDYN_MPIEXEC \"@MPIEXEC_EXECUTABLE@\"\n#define DUALDYN_MPI_ENVIRONMENT \"@words@\"\n")
  target_include_directories(dualdyn_tests PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
  add_library(dualdyn_lost_writes MODULE ranks/lost_writes.cpp)
  dualdyn_target_options(dualdyn_lost_writes)
  dualdyn_use_mpi(dualdyn_lost_writes)
  add_dependencies(dualdyn_tests dualdyn_lost_writes)
  target_compile_definitions(dualdyn_tests PRIVATE DUALDYN_LOST_WRITES="$<TARGET_FILE:dualdyn_lost_writes>")
  foreach(ranks 1 2 3 4 8)
    add_test(NAME "a model that ${ranks} ranks share"
             COMMAND "${MPIEXEC_EXECUTABLE}" -n ${ranks} $<TARGET_FILE:dualdyn_tests> --no-skip --test-suite=ranks)
    set_tests_properties("a model that ${ranks} ranks share" PROPERTIES
                         ENVIRONMENT "${mpi_environment}" TIMEOUT 900 RUN_SERIAL ON)
  endforeach()
endif()

add_subdirectory(embedding EXCLUDE_FROM_ALL)

# Listing the tests runs the program, which a machine that only compiles for a GPU cannot do.
if(DUALDYN_SEPARATE_MEMORY AND NOT DUALDYN_MOCK_DEVICE)
  add_test(NAME "all tests" COMMAND dualdyn_tests)
  set_tests_properties("all tests" PROPERTIES ENVIRONMENT "DUALDYN_SHARED_DIR=${DUALDYN_SHARED_DIR}")
  return()
endif()

# Small models gain little from threads, so most slow tests run side by side on one each. The quick
# ones, and those that compare kernels or start ranks, have the machine to themselves.
set(common SKIP_REGULAR_EXPRESSION "SKIPPED:" ENVIRONMENT "DUALDYN_SHARED_DIR=${DUALDYN_SHARED_DIR}")
set(parallel "*agree*,*mpirun*")
doctest_discover_tests(dualdyn_tests TEST_SPEC * --test-suite-exclude=slow
  PROPERTIES ${common} RUN_SERIAL ON)
doctest_discover_tests(dualdyn_tests TEST_SPEC ${parallel} --test-suite=slow
  PROPERTIES ${common} RUN_SERIAL ON)
doctest_discover_tests(dualdyn_tests TEST_SPEC * --test-suite=slow --test-case-exclude=${parallel}
  PROPERTIES ${common} ENVIRONMENT_MODIFICATION OMP_NUM_THREADS=set:1)

add_test(NAME "teams of 3 threads agree too"
  COMMAND dualdyn_tests "--test-case=*agree in 2D*,*agree on patches of mixed*")
set_tests_properties("teams of 3 threads agree too" PROPERTIES
  ENVIRONMENT OMP_NUM_THREADS=3 RUN_SERIAL ON)

add_test(NAME "a bound program starts unbound children"
  COMMAND dualdyn_tests "--test-case=a child process may use every core*")
set_tests_properties("a bound program starts unbound children" PROPERTIES
  ENVIRONMENT OMP_PROC_BIND=true RUN_SERIAL ON)

add_test(NAME "results are the same bits on 1, 2 and 3 threads"
  COMMAND "${CMAKE_COMMAND}" "-DDUALDYN=$<TARGET_FILE:dualdyn>"
          "-DEXAMPLES=${PROJECT_SOURCE_DIR}/drivers/examples" "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/threads"
          -P "${CMAKE_CURRENT_SOURCE_DIR}/drivers/same_bits.cmake")
set_tests_properties("results are the same bits on 1, 2 and 3 threads" PROPERTIES
  SKIP_REGULAR_EXPRESSION "SKIPPED:" RUN_SERIAL ON)
