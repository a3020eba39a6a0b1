#include "runtime/build_facts.hpp"

#include <functional>
#include <string_view>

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
  [[maybe_unused]] int device = 0;
  [[maybe_unused]] const std::hash<std::string_view> hash{};
#if defined(KOKKOS_ENABLE_CUDA)
  cudaDeviceProp card{};
  if (cudaMemGetInfo(&free, &total) == cudaSuccess && cudaGetDevice(&device) == cudaSuccess &&
      cudaGetDeviceProperties(&card, device) == cudaSuccess)
    return DeviceMemory{static_cast<double>(free), hash({card.uuid.bytes, sizeof card.uuid.bytes})};
#elif defined(KOKKOS_ENABLE_HIP)
  char bus[32] = {};
  if (hipMemGetInfo(&free, &total) == hipSuccess && hipGetDevice(&device) == hipSuccess &&
      hipDeviceGetPCIBusId(bus, sizeof bus - 1, device) == hipSuccess)
    return DeviceMemory{static_cast<double>(free), hash(bus)};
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
