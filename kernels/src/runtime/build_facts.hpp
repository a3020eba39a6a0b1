#pragma once

#include <optional>
#include <string>

namespace dualdyn {

/// The execution space of the kernels, such as "OpenMP".
std::string backend_name();

/// The memory of this process's GPU.
struct DeviceMemory {
  double free_bytes;
  std::size_t identity;  ///< the same in all processes that use this GPU
};

/// Nothing without a GPU, or if its back end does not tell. Kokkos must be running.
std::optional<DeviceMemory> device_memory();

/// The SIMD instructions of the lane kernels, such as "AVX2"; "none" in a build for a GPU.
std::string lane_instructions();

std::string kokkos_version();

}  // namespace dualdyn
