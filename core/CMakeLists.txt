add_library(dualdyn_core STATIC
  src/absorbing_layers.cpp
  src/affine.cpp
  src/band_matrix.cpp
  src/block_rule.cpp
  src/bspline.cpp
  src/cell.cpp
  src/cut_element.cpp
  src/damping_factors.cpp
  src/domain.cpp
  src/dual_basis.cpp
  src/element_size.cpp
  src/element_survey.cpp
  src/end_masses.cpp
  src/function.cpp
  src/geometry.cpp
  src/grid_spline.cpp
  src/hinges.cpp
  src/joints.cpp
  src/jump_search.cpp
  src/knot_vector.cpp
  src/layer_profile.cpp
  src/lean_rule.cpp
  src/line_tables.cpp
  src/locate.cpp
  src/material.cpp
  src/narrow_features.cpp
  src/obstacles.cpp
  src/orientation.cpp
  src/partition.cpp
  src/patch.cpp
  src/plasticity.cpp
  src/point_gradients.cpp
  src/quadrature.cpp
  src/reduced_rule.cpp
  src/refinement.cpp
  src/relaxation.cpp
  src/resolution.cpp
  src/row_map.cpp
  src/rule_tuning.cpp
  src/shell_checks.cpp
  src/shell_warnings.cpp
  src/side_interpolation.cpp
  src/side_samples.cpp
  src/slides.cpp
  src/space.cpp
  src/spline_gauss.cpp
  src/step_means.cpp
  src/step_place.cpp
  src/surface.cpp
  src/sweeps.cpp
  src/textbook_plasticity.cpp
  src/textbook_shell.cpp
  src/topography.cpp
  src/topology.cpp
  src/validation.cpp
  src/window.cpp)
# Its dense eigenvalue problems are tiny, and compile much faster without full optimisation.
set_source_files_properties(src/end_masses.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
add_library(dualdyn::core ALIAS dualdyn_core)
dualdyn_target_options(dualdyn_core)
dualdyn_group_sources(dualdyn_core)
# These take half of the time to compile, and rarely change.
set_source_files_properties(src/relaxation.cpp src/rule_tuning.cpp src/spline_gauss.cpp
                            PROPERTIES UNITY_GROUP dense)
set_target_properties(dualdyn_core PROPERTIES EXPORT_NAME core)
target_include_directories(dualdyn_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(dualdyn_core PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(dualdyn_core PRIVATE EIGEN_DONT_PARALLELIZE)

# The headers beside the sources, for the layers above.
add_library(dualdyn_core_internal INTERFACE)
target_include_directories(dualdyn_core_internal INTERFACE src)
target_link_libraries(dualdyn_core_internal INTERFACE dualdyn_core)
