#include "runtime/memory.hpp"

#include <memory>

#include <dualdyn/error.hpp>

#if defined(__linux__)
#include <sys/mman.h>
#endif

#include "message.hpp"

namespace dualdyn {

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr) {
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);  // a hint; failing is harmless
  }
#endif
}

void refuse_allocation(const std::string& label, std::size_t bytes) {
  throw ResourceError(message("out of memory for the ", bytes, " bytes of ", label));
}

HostArray<double> zeros_on_host(const std::string& label, Index points, int components) {
  constexpr Index per_task = 8192;
  HostArray<double> zeros = allocate_on_host<double>(label, points * components);
  for_each_host_task("dualdyn::set_zero", divide_up(points, per_task), [&](Index task, int) {
    for (int c = 0; c < components; ++c) {
      std::fill_n(zeros.data() + c * points + task * per_task,
                  std::min(per_task, points - task * per_task), 0.0);
    }
  });
  return zeros;
}

void copy_in(const double* numbers, const Field& field) {
  Kokkos::deep_copy(field, Kokkos::View<const double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(
                               numbers, field.size()));
}

void copy_out(const ConstField& field, double* numbers) {
  Kokkos::deep_copy(
      Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(numbers, field.size()),
      field);
}

}  // namespace dualdyn
