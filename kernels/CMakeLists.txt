# Each law is a unit of its own, also in a unity build, so that changing it compiles no other.
set(laws
  src/materials/elastic_law.cpp
  src/materials/inertia_law.cpp
  src/materials/neo_hookean.cpp
  src/materials/plastic_law.cpp
  src/materials/pressure_law.cpp
  src/materials/scalar_law.cpp
  src/materials/st_venant_kirchhoff.cpp)
set_source_files_properties(${laws} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(dualdyn_kernels STATIC
  src/algebra/combinations.cpp
  src/algebra/lanczos.cpp
  src/analysis/effective_masses.cpp
  src/analysis/error_norms.cpp
  src/analysis/field_sampler.cpp
  src/analysis/modes.cpp
  src/analysis/point_search.cpp
  src/analysis/recovered_shell.cpp
  src/analysis/recovered_stresses.cpp
  src/analysis/slender_modes.cpp
  src/api/dual_mass.cpp
  src/api/embedding.cpp
  src/api/operators.cpp
  src/api/runtime.cpp
  src/api/solver.cpp
  src/fields/bulk_integrals.cpp
  src/fields/field_algebra.cpp
  src/fields/field_term.cpp
  src/fields/halo.cpp
  src/fields/integrals.cpp
  src/fields/joint_sums.cpp
  src/fields/load_integrals.cpp
  src/fields/mailbox.cpp
  src/fields/sparse_functionals.cpp
  src/forces/attenuated_force.cpp
  src/forces/contact_cells.cpp
  src/forces/contact_force.cpp
  src/forces/dashpots.cpp
  src/forces/follower_pressure.cpp
  src/forces/force_list.cpp
  src/forces/internal_force.cpp
  src/forces/layer_damping.cpp
  src/forces/loads.cpp
  src/forces/moving_loads.cpp
  src/forces/moving_means.cpp
  src/kronecker/band_plan.cpp
  src/kronecker/band_product.cpp
  src/kronecker/gpu/team_band_product.cpp
  src/kronecker/gpu/team_line_passes.cpp
  src/kronecker/kronecker_lines.cpp
  src/kronecker/kronecker_operators.cpp
  src/kronecker/line_cuts.cpp
  src/kronecker/line_pass.cpp
  src/kronecker/line_program.cpp
  src/mass/balance.cpp
  src/mass/curved_mass.cpp
  src/mass/dual_mass.cpp
  src/mass/dual_row_sum_mass.cpp
  src/mass/exchanged_mass.cpp
  src/mass/gram_balance.cpp
  src/mass/inverse_gram_mass.cpp
  src/mass/iterated_mass.cpp
  src/mass/joined_mass.cpp
  src/mass/joint_rules.cpp
  src/mass/modified_mass.cpp
  src/mass/row_sum_mass.cpp
  src/mass/sliding_mass.cpp
  ${laws}
  src/materials/law_choice.cpp
  src/reference/reference_dual_mass.cpp
  src/reference/reference_operator.cpp
  src/reference/reference_shell.cpp
  src/runtime/build_facts.cpp
  src/runtime/communicator.cpp
  src/runtime/executor.cpp
  src/runtime/memory.cpp
  src/runtime/mpi_transport.cpp
  src/runtime/parallel.cpp
  src/shells/hinge_points.cpp
  src/shells/shell_operator.cpp
  src/shells/shell_tiles.cpp
  src/shells/shell_tiling.cpp
  src/spectra/arnoldi.cpp
  src/spectra/dense_eigen.cpp
  src/spectra/sparse_cholesky.cpp
  src/statics/assembly.cpp
  src/statics/free_unknowns.cpp
  src/statics/hinged_assembly.cpp
  src/statics/nonlinear_equilibrium.cpp
  src/statics/rigid_motions.cpp
  src/statics/settled_start.cpp
  src/statics/static_solution.cpp
  src/statics/static_solver.cpp
  src/statics/stiffness_factor.cpp
  src/stepping/cdm_results.cpp
  src/stepping/cdm_stability.cpp
  src/stepping/central_differences.cpp
  src/stepping/clock.cpp
  src/stepping/energy_monitor.cpp
  src/stepping/host_changes.cpp
  src/stepping/integrator.cpp
  src/stepping/memory_estimate.cpp
  src/stepping/modified_equation.cpp
  src/stepping/modified_mass_differences.cpp
  src/stepping/modified_mass_stability.cpp
  src/stepping/properties.cpp
  src/stepping/run_warnings.cpp
  src/stepping/runge_kutta.cpp
  src/stepping/state_editor.cpp
  src/stepping/stepper.cpp
  src/stepping/time_loop.cpp
  src/system/exact_duals.cpp
  src/system/lifting.cpp
  src/system/model_forces.cpp
  src/system/point_stresses.cpp
  src/system/prescribed_motions.cpp
  src/system/probe_stresses.cpp
  src/system/projection.cpp
  src/system/reaction_moments.cpp
  src/system/rest_state.cpp
  src/system/shell_probes.cpp
  src/system/shell_results.cpp
  src/system/stress_recovery.cpp
  src/system/system.cpp
  src/system/variable_states.cpp
  src/tiles/gpu/team_operator.cpp
  src/tiles/gpu/team_tiling.cpp)
if(NOT DUALDYN_SEPARATE_MEMORY)
  target_sources(dualdyn_kernels PRIVATE
    src/kronecker/cpu/lane_band_product.cpp
    src/kronecker/cpu/lane_line_passes.cpp
    src/kronecker/cpu/lane_slab_product.cpp
    src/tiles/cpu/lean_operator.cpp
    src/tiles/cpu/lean_patch.cpp
    src/tiles/cpu/lean_stream.cpp
    src/tiles/cpu/tile_operator.cpp
    src/tiles/cpu/tiling.cpp)
endif()
add_library(dualdyn::kernels ALIAS dualdyn_kernels)
dualdyn_target_options(dualdyn_kernels)
dualdyn_device_options(dualdyn_kernels)
# A build for a CPU runs the team kernels only to check them.
set(checked_only "")
if(NOT DUALDYN_SEPARATE_MEMORY)
  set(checked_only kronecker/gpu tiles/gpu)
endif()
dualdyn_group_sources(dualdyn_kernels analysis api spectra statics ${checked_only})
dualdyn_keep_ptx(dualdyn_kernels kronecker/gpu tiles/gpu materials shells)
target_include_directories(dualdyn_kernels
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)
target_link_libraries(dualdyn_kernels
  PUBLIC dualdyn_core Kokkos::kokkos
  PRIVATE $<BUILD_INTERFACE:dualdyn_core_internal> $<BUILD_INTERFACE:Eigen3::Eigen>
          $<BUILD_INTERFACE:Spectra::Spectra>)
target_compile_definitions(dualdyn_kernels
  PUBLIC DUALDYN_SEPARATE_MEMORY=$<BOOL:${DUALDYN_SEPARATE_MEMORY}>
  PRIVATE EIGEN_DONT_PARALLELIZE EIGEN_NO_CUDA DUALDYN_VERSION="${PROJECT_VERSION}")
dualdyn_use_mpi(dualdyn_kernels)
set_target_properties(dualdyn_kernels PROPERTIES EXPORT_NAME kernels)

# For the sources that include <dualdyn/law.hpp>. They must have the library's instruction set.
include("${PROJECT_SOURCE_DIR}/cmake/law_headers.cmake")
dualdyn_copy_law_headers("${CMAKE_CURRENT_BINARY_DIR}/include")
add_library(dualdyn_laws INTERFACE)
add_library(dualdyn::laws ALIAS dualdyn_laws)
target_include_directories(dualdyn_laws INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>)
target_compile_options(dualdyn_laws INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${DUALDYN_CODE_FLAGS}>")
target_link_libraries(dualdyn_laws INTERFACE dualdyn_kernels)
set_target_properties(dualdyn_laws PROPERTIES EXPORT_NAME laws)

# The headers beside the sources, for the layers above.
add_library(dualdyn_kernels_internal INTERFACE)
target_include_directories(dualdyn_kernels_internal INTERFACE src)
target_link_libraries(dualdyn_kernels_internal INTERFACE dualdyn_kernels dualdyn_core_internal)
