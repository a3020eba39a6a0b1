add_library(dualdyn_kernels STATIC
  src/analysis/assembly.cpp
  src/analysis/field_sampler.cpp
  src/analysis/static_solution.cpp
  src/band/band_plan.cpp
  src/band/band_sweep.cpp
  src/band/kronecker_operators.cpp
  src/band/kronecker_solver.cpp
  src/mass/dual_mass.cpp
  src/mass/dual_row_sum_mass.cpp
  src/mass/inverse_gram_mass.cpp
  src/mass/iterated_mass.cpp
  src/mass/row_sum_mass.cpp
  src/operators/system.cpp
  src/reference/reference_dual_mass.cpp
  src/reference/reference_operator.cpp
  src/runtime/field_algebra.cpp
  src/runtime/kokkos_scope.cpp
  src/runtime/memory.cpp
  src/runtime/parallel.cpp
  src/setup/balance.cpp
  src/setup/highest_frequency.cpp
  src/setup/integrals.cpp
  src/setup/memory_estimate.cpp
  src/spectra/arnoldi.cpp
  src/spectra/dense_eigen.cpp
  src/spectra/modes.cpp
  src/stepping/central_differences.cpp
  src/stepping/energy_monitor.cpp
  src/stepping/integrator.cpp
  src/stepping/loads.cpp
  src/stepping/probes.cpp
  src/stepping/runge_kutta.cpp
  src/stepping/solver.cpp
  src/tile/built_in_stages.cpp
  src/tile/tile_operator.cpp
  src/tile/tiling.cpp)
add_library(dualdyn::kernels ALIAS dualdyn_kernels)
dualdyn_target_options(dualdyn_kernels)
dualdyn_group_sources(dualdyn_kernels spectra)
target_include_directories(dualdyn_kernels
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)
target_link_libraries(dualdyn_kernels
  PUBLIC dualdyn_core Kokkos::kokkos
  PRIVATE $<BUILD_INTERFACE:dualdyn_core_internal> $<BUILD_INTERFACE:Eigen3::Eigen>
          $<BUILD_INTERFACE:Spectra::Spectra>)
target_compile_definitions(dualdyn_kernels PRIVATE EIGEN_DONT_PARALLELIZE)

# The headers beside the sources, for the layers above.
add_library(dualdyn_kernels_internal INTERFACE)
target_include_directories(dualdyn_kernels_internal INTERFACE src)
target_link_libraries(dualdyn_kernels_internal INTERFACE dualdyn_kernels dualdyn_core_internal)
