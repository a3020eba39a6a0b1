#include "timing/machine_limits.hpp"

#include <cmath>
#include <fstream>
#include <vector>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "commands/available_memory.hpp"
#include "runtime/simd.hpp"

namespace dualdyn {
namespace {

constexpr int chains = 12;  // more than latency times issue width, and fewer than the registers
constexpr Index rounds = 4'000'000;

/// The arguments are opaque to the compiler, and the result is used.
[[gnu::noinline]] double multiply_add_chains(double factor, double term) {
  Simd<double> sums[chains];
  DUALDYN_UNROLL
  for (int i = 0; i < chains; ++i) sums[i] = Simd<double>{} + term * i;
  for (Index round = 0; round < rounds; ++round) {
    DUALDYN_UNROLL
    for (auto& sum : sums) sum = sum * factor + term;
  }
  Simd<double> total{};
  DUALDYN_UNROLL
  for (const auto& sum : sums) total += sum;
  return sum_of_lanes<double>(total);
}

}  // namespace

double run_multiply_adds() {
  std::vector<double> results(worker_count(), 0.5);
  for_each_task("dualdyn::multiply_add_peak", worker_count(), [&](Index task, int) {
    results[task] = multiply_add_chains(results[task], 1.0 - results[task]);
  });
  return 2.0 * chains * rounds * lanes<double> * worker_count();
}

Triad::Triad()
    : algebra_(std::max<Index>(1 << 25, Index{worker_count()} << 21), 1),
      a_(algebra_.allocate("dualdyn::triad_a")),
      b_(algebra_.allocate("dualdyn::triad_b")),
      c_(algebra_.allocate("dualdyn::triad_c")) {}

double Triad::run() const {
  algebra_.for_ranges("dualdyn::triad",
                      [a = a_.data(), b = b_.data(), c = c_.data()](Index begin, Index end) {
                        for (Index i = begin; i < end; ++i) a[i] = b[i] + 3.0 * c[i];
                      });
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
