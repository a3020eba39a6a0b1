#include "timing/machine_limits.hpp"

#include <cmath>
#include <fstream>
#include <vector>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "process/available_memory.hpp"
#include "runtime/simd.hpp"

namespace dualdyn {
namespace {

constexpr int chains = 12;  // more than latency times issue width, and fewer than the registers

/// The arguments are opaque to the compiler, and the result is used.
template <class Number>
KOKKOS_INLINE_FUNCTION Number multiply_add_chains(double factor, double term, Index rounds) {
  Number sums[chains];
  DUALDYN_UNROLL
  for (int i = 0; i < chains; ++i) sums[i] = Number{} + term * i;
  for (Index round = 0; round < rounds; ++round) {
    DUALDYN_UNROLL
    for (int i = 0; i < chains; ++i) sums[i] = sums[i] * factor + term;
  }
  Number total{};
  DUALDYN_UNROLL
  for (int i = 0; i < chains; ++i) total += sums[i];
  return total;
}

}  // namespace

double run_multiply_adds() {
#if DUALDYN_SEPARATE_MEMORY
  const Executor executor;
  const FieldAlgebra threads(executor, 1 << 21, 1);
  constexpr Index rounds = 256;
  threads.sum(
      "dualdyn::multiply_add_peak", KOKKOS_LAMBDA(Index i) {
        return multiply_add_chains<double>(0.5, static_cast<double>(i), rounds);
      });
  return 2.0 * chains * rounds * static_cast<double>(threads.size());
#else
  constexpr Index rounds = 4'000'000;
  std::vector<double> results(worker_count(), 0.5);
  for_each_host_task("dualdyn::multiply_add_peak", worker_count(), [&](Index task, int) {
    results[task] = sum_of_lanes<double>(
        multiply_add_chains<Simd<double> >(results[task], 1.0 - results[task], rounds));
  });
  return 2.0 * chains * rounds * lanes<double> * worker_count();
#endif
}

Triad::Triad()
    : algebra_(executor_, std::max<Index>(1 << 25, Index{worker_count()} << 21), 1),
      a_(algebra_.allocate("dualdyn::triad_a")),
      b_(algebra_.allocate("dualdyn::triad_b")),
      c_(algebra_.allocate("dualdyn::triad_c")) {}

double Triad::run() const {
  double* a = a_.data();
  const double* b = b_.data();
  const double* c = c_.data();
  algebra_.for_entries(
      "dualdyn::triad", KOKKOS_LAMBDA(Index i) { a[i] = b[i] + 3.0 * c[i]; });
  executor_.space().fence();
  return 24.0 * static_cast<double>(algebra_.size());
}

MemoryWatch::MemoryWatch() {
#if defined(__GLIBC__)
  malloc_trim(0);  // memory that is free but still resident would be reused unseen
#endif
  std::ofstream reset("/proc/self/clear_refs");
  const double resident = 1024 * read_system_number("/proc/self/status", "VmRSS:");
  if (reset << "5" << std::flush && std::isfinite(resident)) start_ = resident;
}

std::optional<double> MemoryWatch::peak_bytes() const {
  if (!start_) return std::nullopt;
  return 1024 * read_system_number("/proc/self/status", "VmHWM:") - *start_;
}

}  // namespace dualdyn
