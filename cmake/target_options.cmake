# The compiler options of the project's own targets. None of them reaches a consumer.
include(CheckCXXCompilerFlag)

set(DUALDYN_CODE_FLAGS "")
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  list(APPEND DUALDYN_CODE_FLAGS -ffp-contract=fast -fno-math-errno)
  if(DUALDYN_ARCH)
    string(MAKE_C_IDENTIFIER "DUALDYN_HAS_MARCH_${DUALDYN_ARCH}" has_march)
    check_cxx_compiler_flag("-march=${DUALDYN_ARCH}" ${has_march})
    if(${has_march})
      list(APPEND DUALDYN_CODE_FLAGS "-march=${DUALDYN_ARCH}")
    elseif(NOT DUALDYN_ARCH STREQUAL "native")
      message(FATAL_ERROR "The compiler does not know DUALDYN_ARCH=${DUALDYN_ARCH}")
    endif()
  endif()
  # Compilers otherwise keep to 256 bits on CPUs that have 512.
  check_cxx_compiler_flag(-mprefer-vector-width=512 DUALDYN_HAS_VECTOR_WIDTH)
  if(DUALDYN_HAS_VECTOR_WIDTH)
    list(APPEND DUALDYN_CODE_FLAGS -mprefer-vector-width=512)
  endif()
endif()

function(dualdyn_target_options target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON
                                             VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE ${DUALDYN_CODE_FLAGS})
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wnon-virtual-dtor
                           $<$<BOOL:${DUALDYN_WERROR}>:-Werror>)
  endif()
endfunction()
