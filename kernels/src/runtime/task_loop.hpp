#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <new>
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
  void assign(Index begin, Index end) {
    ends_.store(std::uint64_t(end) << 32 | begin, std::memory_order_relaxed);
  }

  /// The owner takes the first, and a helper the last. Negative if none is left.
  Index take(bool as_owner) {
    std::uint64_t ends = ends_.load(std::memory_order_relaxed);
    while (true) {
      const auto begin = static_cast<Index>(ends & 0xffffffff);
      const auto end = static_cast<Index>(ends >> 32);
      if (begin == end) return -1;
      const std::uint64_t rest = as_owner ? ends + 1 : ends - (std::uint64_t{1} << 32);
      if (ends_.compare_exchange_weak(ends, rest, std::memory_order_relaxed))
        return as_owner ? begin : end - 1;
    }
  }

 private:
  std::atomic<std::uint64_t> ends_;
};

/// Each thread starts on its own even share of the tasks, where it first touched the memory, and
/// then helps the others. Kokkos's own dynamic schedule gives any task to any thread from 3.7 on.
template <class HostExecution>
void run_task_loop(const HostExecution& host, const std::string& label, Index count,
                   TaskBody body) {
  constexpr int most_workers = 1024;
  const int workers = std::min<int>(host.concurrency(), most_workers);
  alignas(TaskShare) std::byte room[most_workers * sizeof(TaskShare)];
  auto* const shares = reinterpret_cast<TaskShare*>(room);
  for (int worker = 0; worker < workers; ++worker)
    (new (shares + worker) TaskShare)
        ->assign(even_cut(count, workers, worker), even_cut(count, workers, worker + 1));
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
