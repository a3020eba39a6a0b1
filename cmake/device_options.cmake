# What a build for a GPU changes. Kokkos sends the targets that link it to its own compiler.
set(DUALDYN_SEPARATE_MEMORY ${DUALDYN_MOCK_DEVICE})
foreach(device CUDA HIP SYCL OPENMPTARGET OPENACC)
  if(device IN_LIST Kokkos_DEVICES OR Kokkos_ENABLE_${device})
    set(DUALDYN_SEPARATE_MEMORY ON)
  endif()
endforeach()

if(DUALDYN_EXPECT_DEVICE AND NOT DUALDYN_SEPARATE_MEMORY)
  message(FATAL_ERROR "The Kokkos in ${Kokkos_DIR} has no GPU back end, only ${Kokkos_DEVICES}")
endif()

set(DUALDYN_USES_NVCC OFF)
if("CUDA" IN_LIST Kokkos_DEVICES AND NOT Kokkos_CXX_COMPILER_ID STREQUAL "Clang")
  set(DUALDYN_USES_NVCC ON)
endif()

function(dualdyn_device_options target)
  if(NOT DUALDYN_USES_NVCC)
    return()
  endif()
  # The errors are calls of host functions from device code, and lambdas that capture `this`.
  foreach(number 20011 20013 20014 20015 20178)
    target_compile_options(${target} PRIVATE "SHELL:-Xcudafe --diag_error=${number}")
  endforeach()
  if(Kokkos_VERSION VERSION_LESS 4)
    target_compile_options(${target} PRIVATE
      "SHELL:-include ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/kokkos_3_on_cuda_13.hpp")
  endif()
endfunction()

# Keeps the PTX of some folders' sources in ptx/ of the build, for bench/gpu_resources.py.
function(dualdyn_keep_ptx target)
  if(DUALDYN_USES_NVCC)
    file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/ptx")
    foreach(folder IN LISTS ARGN)
      dualdyn_folder_options(${target} ${folder} "--keep;--keep-dir=${PROJECT_BINARY_DIR}/ptx")
    endforeach()
  endif()
endfunction()
