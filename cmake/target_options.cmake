# The compiler options of the project's own targets. None of them reaches a consumer.
include(CheckCXXCompilerFlag)
include(CheckCXXSymbolExists)

# AVX2 and FMA, which x86 has had since 2013. Other processors have SIMD in their base.
if(DUALDYN_ARCH STREQUAL "portable")
  set(DUALDYN_ARCH "")
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(DUALDYN_ARCH x86-64-v3)
  endif()
endif()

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

string(MAKE_C_IDENTIFIER "DUALDYN_HAS_AVX512_${DUALDYN_ARCH}" has_avx512)
list(JOIN DUALDYN_CODE_FLAGS " " CMAKE_REQUIRED_FLAGS)
check_cxx_symbol_exists(__AVX512F__ cstddef ${has_avx512})
unset(CMAKE_REQUIRED_FLAGS)

# With PRIVATE after the target, its users need no C++.
function(dualdyn_target_options target)
  if(ARGN)
    target_compile_features(${target} PRIVATE cxx_std_17)
  else()
    target_compile_features(${target} PUBLIC cxx_std_17)
  endif()
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON
                                             VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(${target} PRIVATE ${DUALDYN_CODE_FLAGS})
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wnon-virtual-dtor
                           $<$<BOOL:${DUALDYN_WERROR}>:-Werror>)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    # Once Eigen is inlined, GCC raises these falsely in its headers and in those of AVX-512.
    target_compile_options(${target} PRIVATE -Wno-use-after-free -Wno-maybe-uninitialized
                           $<$<BOOL:${${has_avx512}}>:-Wno-uninitialized>)
  endif()
endfunction()

# The unit in which the sources of a folder are compiled: src/tiles/cpu gives tiles_cpu.
function(dualdyn_unity_group folder result)
  string(REGEX REPLACE "^src/" "" folder "${folder}")
  string(MAKE_C_IDENTIFIER "${folder}" name)
  set(${result} ${name} PARENT_SCOPE)
endfunction()

# Parsing Kokkos, Eigen and JSON takes most of the build. With CMAKE_UNITY_BUILD, as ./dev sets it,
# the sources of a folder are compiled as one. The folders named after the target are no part of a
# step, and are optimised less.
function(dualdyn_group_sources target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    dualdyn_unity_group(${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    foreach(folder IN LISTS ARGN)
      dualdyn_folder_options(${target} ${folder} $<$<CONFIG:Release>:-O1>)
    endforeach()
  endif()
endfunction()

# Sets compiler options for the sources directly in a folder. A source with options of its own would
# leave its unity group, so there the group's unit gets them.
function(dualdyn_folder_options target folder options)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "^(src/)?${folder}/[^/]+$")
  dualdyn_unity_group(${folder} group)
  foreach(source IN LISTS sources)
    get_source_file_property(alone ${source} SKIP_UNITY_BUILD_INCLUSION)
    if(CMAKE_UNITY_BUILD AND NOT alone)
      set(source "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${group}_cxx.cxx")
    endif()
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "${options}")
  endforeach()
endfunction()
