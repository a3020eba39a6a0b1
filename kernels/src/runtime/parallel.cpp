#include "runtime/parallel.hpp"

#include <atomic>
#include <exception>
#include <mutex>

#include <Kokkos_Core.hpp>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace dualdyn {
namespace {

using HostExecution = Kokkos::DefaultHostExecutionSpace;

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

/// In Kokkos 4 each new handle of the default instance allocates. This one is never destroyed,
/// since that would come after Kokkos has ended.
const HostExecution& host() {
  static const HostExecution* const instance = new HostExecution();
  return *instance;
}

}  // namespace

int worker_count() {
  return host().concurrency();
}

void for_each_task(const std::string& label, Index count, TaskBody body) {
  // Waking the other threads takes longer than a whole step of a small model.
  if (count == 1 && !Kokkos::Profiling::profileLibraryLoaded()) {
    [[maybe_unused]] const FlushSubnormals flush;
    return body(0, 0);
  }
  using Policy = Kokkos::RangePolicy<HostExecution, Kokkos::Schedule<Kokkos::Dynamic>,
                                     Kokkos::IndexType<Index>>;
  const Kokkos::Experimental::UniqueToken<HostExecution,
                                          Kokkos::Experimental::UniqueTokenScope::Global>
      workers(host());
  Kokkos::parallel_for(label, Policy(host(), 0, count, Kokkos::ChunkSize(1)), [&](Index task) {
    [[maybe_unused]] const FlushSubnormals flush;
    const int worker = workers.acquire();
    body(task, worker);
    workers.release(worker);
  });
}

void for_each_setup_task(const std::string& label, Index count, TaskBody body) {
  std::mutex mutex;
  std::atomic<Index> failed_task{count};
  std::exception_ptr failure;
  for_each_task(label, count, [&](Index task, int worker) {
    if (task > failed_task) return;
    try {
      body(task, worker);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (task > failed_task) return;
      failed_task = task;
      failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

Phase::Phase(const std::string& label) {
  Kokkos::Profiling::pushRegion(label);
}
Phase::~Phase() {
  Kokkos::Profiling::popRegion();
}

}  // namespace dualdyn
