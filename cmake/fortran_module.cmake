# Makes dualdyn::fortran in a project that has enabled Fortran. A .mod file suits only the compiler
# that wrote it, so the module is always built from its source.
function(dualdyn_fortran_module source)
  get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
  if(TARGET dualdyn::fortran OR NOT "Fortran" IN_LIST languages)
    return()
  endif()
  set(modules "${CMAKE_CURRENT_BINARY_DIR}/dualdyn_modules")
  add_library(dualdyn_fortran STATIC EXCLUDE_FROM_ALL "${source}")
  add_library(dualdyn::fortran ALIAS dualdyn_fortran)
  set_target_properties(dualdyn_fortran PROPERTIES Fortran_MODULE_DIRECTORY "${modules}"
                                                   POSITION_INDEPENDENT_CODE ON)
  target_include_directories(dualdyn_fortran INTERFACE "${modules}")
  target_link_libraries(dualdyn_fortran PUBLIC dualdyn::c)
endfunction()
