if(DUALDYN_CASE_FILES)
  include(case_files.cmake)
endif()
if(DUALDYN_BUILD_DRIVERS)
  include(jobs.cmake)
endif()
include(c_interface.cmake)
if(DUALDYN_BUILD_DRIVERS)
  include(program.cmake)
  add_subdirectory(examples/embedding EXCLUDE_FROM_ALL)
endif()

# The program and the library of a build tree find these where an installation has them.
if(PROJECT_IS_TOP_LEVEL)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/lib/python3/dist-packages"
                      "${PROJECT_BINARY_DIR}/share/dualdyn")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/examples"
       "${PROJECT_BINARY_DIR}/share/dualdyn/examples" SYMBOLIC)
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/python/dualdyn"
       "${PROJECT_BINARY_DIR}/lib/python3/dist-packages/dualdyn" SYMBOLIC)
  # The Python that ./dev sets up when it needs one.
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/.deps/python" "${PROJECT_BINARY_DIR}/lib/python3/checkout" SYMBOLIC)
endif()
