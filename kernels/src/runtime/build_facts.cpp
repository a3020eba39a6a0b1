#include "runtime/build_facts.hpp"

#include <dualdyn/field.hpp>
#include <dualdyn/runtime.hpp>

#include "message.hpp"
#include "runtime/simd.hpp"
#include "runtime/transport.hpp"

namespace dualdyn {

std::string backend_name() {
  return ExecutionSpace::name();
}

std::optional<DeviceMemory> device_memory() {
  [[maybe_unused]] std::size_t free = 0;
  [[maybe_unused]] std::size_t total = 0;
  [[maybe_unused]] int devices = 0;
#if defined(KOKKOS_ENABLE_CUDA)
  if (cudaMemGetInfo(&free, &total) == cudaSuccess && cudaGetDeviceCount(&devices) == cudaSuccess)
    return DeviceMemory{static_cast<double>(free), devices};
#elif defined(KOKKOS_ENABLE_HIP)
  if (hipMemGetInfo(&free, &total) == hipSuccess && hipGetDeviceCount(&devices) == hipSuccess)
    return DeviceMemory{static_cast<double>(free), devices};
#endif
  return std::nullopt;
}

std::string lane_instructions() {
  return DUALDYN_SEPARATE_MEMORY != 0 ? "none" : simd_name;
}

std::string kokkos_version() {
  return message(KOKKOS_VERSION / 10000, ".", KOKKOS_VERSION / 100 % 100, ".",
                 KOKKOS_VERSION % 100);
}

std::string version() {
  return message(DUALDYN_VERSION " (Kokkos ", kokkos_version(), ", ", backend_name(),
                 DUALDYN_SEPARATE_MEMORY != 0 ? "" : ", " + lane_instructions(),
                 has_mpi() ? ", MPI)" : ")");
}

}  // namespace dualdyn
