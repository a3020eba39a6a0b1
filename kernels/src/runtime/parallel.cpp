#include "runtime/parallel.hpp"

#include <atomic>
#include <exception>
#include <mutex>

#include "runtime/task_loop.hpp"

namespace dualdyn {

int worker_count() {
  return Kokkos::DefaultHostExecutionSpace().concurrency();
}

void for_each_host_task(const std::string& label, Index count, TaskBody body) {
  std::mutex mutex;
  std::atomic<Index> failed_task{count};
  std::exception_ptr failure;
  const auto guarded = [&](Index task, int worker) {
    if (task > failed_task) return;
    try {
      body(task, worker);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (task > failed_task) return;
      failed_task = task;
      failure = std::current_exception();
    }
  };
  if (count == 1) {
    guarded(0, 0);
  } else if (count > 1) {
    const Kokkos::DefaultHostExecutionSpace host;
    run_task_loop(host, label + host_mark, count, guarded);
    host.fence();
  }
  if (failure) std::rethrow_exception(failure);
}

Phase::Phase(const std::string& label) {
  Kokkos::Profiling::pushRegion(label);
}
Phase::~Phase() {
  Kokkos::Profiling::popRegion();
}

}  // namespace dualdyn
