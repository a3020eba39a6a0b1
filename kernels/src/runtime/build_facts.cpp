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
