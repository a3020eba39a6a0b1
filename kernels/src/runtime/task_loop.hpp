#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include <Kokkos_Core.hpp>

#include "box.hpp"
#include "runtime/parallel.hpp"

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace dualdyn {

/// Ahead of a wave the solution decays through the subnormal numbers, on which x86 is slow.
class FlushSubnormals {
 public:
#if defined(__SSE2__)
  FlushSubnormals() : saved_(_mm_getcsr()) {
    _mm_setcsr(saved_ | flush_and_treat_as_zero);
  }
  ~FlushSubnormals() {
    _mm_setcsr(saved_);
  }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  static constexpr unsigned flush_and_treat_as_zero = 0x8040;
  unsigned saved_;
#endif
};

/// The tasks of one thread that nobody has begun.
class alignas(64) TaskShare {
 public:
  void assign(Index begin, Index end) { ends_ = std::uint64_t(end) << 32 | begin; }

  /// The owner takes the first, and a helper the last. Negative if none is left.
  Index take(bool as_owner) {
    std::uint64_t ends = __atomic_load_n(&ends_, __ATOMIC_RELAXED);
    while (true) {
      const auto begin = static_cast<Index>(ends & 0xffffffff);
      const auto end = static_cast<Index>(ends >> 32);
      if (begin == end) return -1;
      const std::uint64_t rest = as_owner ? ends + 1 : ends - (std::uint64_t{1} << 32);
      if (__atomic_compare_exchange_n(&ends_, &ends, rest, true, __ATOMIC_RELAXED,
                                      __ATOMIC_RELAXED))
        return as_owner ? begin : end - 1;
    }
  }

 private:
  std::uint64_t ends_;  // C++20 would clear a std::atomic, also in all the shares that are unused
};

/// Each thread starts on its own even share of the tasks, where it first touched the memory, and
/// then helps the others. Kokkos's own dynamic schedule gives any task to any thread from 3.7 on.
template <class HostExecution>
void run_task_loop(const HostExecution& host, const std::string& label, Index count,
                   TaskBody body) {
  constexpr int most_workers = 1024;
  const int workers = std::min<int>(host.concurrency(), most_workers);
  TaskShare shares[most_workers];
  for (int worker = 0; worker < workers; ++worker)
    shares[worker].assign(even_cut(count, workers, worker), even_cut(count, workers, worker + 1));
  using Policy =
      Kokkos::RangePolicy<HostExecution, Kokkos::Schedule<Kokkos::Static>, Kokkos::IndexType<int>>;
  Kokkos::parallel_for(label, Policy(host, 0, workers, Kokkos::ChunkSize(1)), [&](int worker) {
    [[maybe_unused]] const FlushSubnormals flush;
    for (int turn = 0; turn < workers; ++turn) {
      TaskShare& share = shares[(worker + turn) % workers];
      for (Index task = share.take(turn == 0); task >= 0; task = share.take(turn == 0))
        body(task, worker);
    }
  });
}

}  // namespace dualdyn
