// Force-included so that Kokkos 3.4 compiles with CUDA 13. Nothing else needs it.
#pragma once

#if defined(__CUDACC__) && __CUDACC_VER_MAJOR__ >= 13

// Its half-precision type clashes with that of the toolkit.
#define KOKKOS_CUDA_HALF_HPP_

#include <cuda_runtime.h>

// The form that took a device's number is gone.
inline cudaError_t cudaMemPrefetchAsync(const void* memory, size_t bytes, int device,
                                        cudaStream_t stream) {
  const cudaMemLocation location{
      device == cudaCpuDeviceId ? cudaMemLocationTypeHost : cudaMemLocationTypeDevice, device};
  return cudaMemPrefetchAsync(memory, bytes, location, 0, stream);
}

#endif
