#pragma once

#include <string>

namespace dualdyn {

/// The execution space of the kernels, such as "OpenMP".
std::string backend_name();

/// The SIMD instructions of the lane kernels, such as "AVX2"; "none" in a build for a GPU.
std::string lane_instructions();

std::string kokkos_version();

}  // namespace dualdyn
