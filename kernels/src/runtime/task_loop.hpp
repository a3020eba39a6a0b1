#pragma once

#include <string>

#include <Kokkos_Core.hpp>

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

/// Each thread starts on its own even share of the tasks, where it first touched the memory, and
/// then helps the others.
template <class HostExecution>
void run_task_loop(const HostExecution& host, const std::string& label, Index count,
                   TaskBody body) {
  using Policy = Kokkos::RangePolicy<HostExecution, Kokkos::Schedule<Kokkos::Dynamic>,
                                     Kokkos::IndexType<Index>>;
  const Kokkos::Experimental::UniqueToken<HostExecution,
                                          Kokkos::Experimental::UniqueTokenScope::Global>
      workers(host);
  Kokkos::parallel_for(label, Policy(host, 0, count, Kokkos::ChunkSize(1)), [&](Index task) {
    [[maybe_unused]] const FlushSubnormals flush;
    const int worker = workers.acquire();
    body(task, worker);
    workers.release(worker);
  });
}

}  // namespace dualdyn
