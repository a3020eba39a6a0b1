find_package(fmt REQUIRED)
find_package(muparser REQUIRED)
find_package(pugixml REQUIRED)
find_package(tomlplusplus 3 REQUIRED)

# Starting other programs. It needs Kokkos only for its OpenMP.
add_library(dualdyn_programs STATIC
  src/programs/child_process.cpp
  src/programs/cpu_set.cpp
  src/programs/own_files.cpp
  src/programs/python_helper.cpp)
dualdyn_target_options(dualdyn_programs)
dualdyn_device_options(dualdyn_programs)
dualdyn_group_sources(dualdyn_programs programs)
target_include_directories(dualdyn_programs PUBLIC src)
target_link_libraries(dualdyn_programs PRIVATE dualdyn_kernels_internal ${CMAKE_DL_LIBS})

# Reading and writing files. It has no Kokkos, so a GPU's compiler never sees it.
add_library(dualdyn_files STATIC
  src/case/advice.cpp
  src/case/attenuation.cpp
  src/case/boundaries.cpp
  src/case/cad_file.cpp
  src/case/case_file.cpp
  src/case/conditions.cpp
  src/case/constants.cpp
  src/case/contacts.cpp
  src/case/document.cpp
  src/case/formula.cpp
  src/case/formula_bounds.cpp
  src/case/frame_sampling.cpp
  src/case/geometry_section.cpp
  src/case/histories.cpp
  src/case/interval.cpp
  src/case/materials.cpp
  src/case/own_patches.cpp
  src/case/places.cpp
  src/case/plasticity.cpp
  src/case/sampled_motion.cpp
  src/case/section.cpp
  src/case/separation.cpp
  src/case/sides.cpp
  src/case/suggestion.cpp
  src/case/terms.cpp
  src/formats/channel_record.cpp
  src/formats/column_record.cpp
  src/formats/esm_record.cpp
  src/formats/geometry_file.cpp
  src/formats/geopdes.cpp
  src/formats/gismo.cpp
  src/formats/gismo_geometry.cpp
  src/formats/gismo_numbers.cpp
  src/formats/height_grid.cpp
  src/formats/knet_record.cpp
  src/formats/mfem.cpp
  src/formats/mfem_knots.cpp
  src/formats/mfem_numbering.cpp
  src/formats/mfem_topology.cpp
  src/formats/patch_list.cpp
  src/formats/peer_record.cpp
  src/formats/point_table.cpp
  src/formats/record.cpp
  src/formats/record_units.cpp
  src/formats/sac_file.cpp
  src/formats/smc_record.cpp
  src/formats/text_table.cpp
  src/formats/vtk_series.cpp
  src/formats/xml_document.cpp
  src/text/numbers.cpp
  src/text/output_file.cpp
  src/text/scanner.cpp
  src/text/source.cpp
  src/text/text_file.cpp)
dualdyn_target_options(dualdyn_files)
dualdyn_group_sources(dualdyn_files case formats text)
target_include_directories(dualdyn_files PUBLIC src "${PROJECT_SOURCE_DIR}/kernels/include")
target_link_libraries(dualdyn_files
  PUBLIC dualdyn_core_internal fmt::fmt
  PRIVATE dualdyn_programs muparser::muparser pugixml::pugixml tomlplusplus::tomlplusplus)
