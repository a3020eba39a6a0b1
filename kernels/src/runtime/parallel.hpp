#pragma once

#include <string>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// A callable of (task, worker) that is borrowed, so that passing it on never allocates.
class TaskBody {
 public:
  template <class Callable>
  TaskBody(const Callable& callable)
      : callable_(&callable), call_([](const void* borrowed, Index task, int worker) {
          (*static_cast<const Callable*>(borrowed))(task, worker);
        }) {}

  void operator()(Index task, int worker) const { call_(callable_, task, worker); }

 private:
  const void* callable_;
  void (*call_)(const void*, Index, int);
};

/// The number of host threads.
int worker_count();

/// Runs the tasks 0 <= task < count in a Kokkos loop on the host. Tasks that run at the same time
/// get different workers, 0 <= worker < worker_count(). Each thread starts on its own even share,
/// where it first touched the memory, and then helps the others. The body must not throw.
///
/// How work is cut into tasks never depends on the number of threads, and sums over tasks are added
/// in their order. That makes all results the same bits on any number of threads.
void for_each_task(const std::string& label, Index count, TaskBody body);

/// The same for set-up, where a body may throw: the exception of the lowest task is passed on.
void for_each_setup_task(const std::string& label, Index count, TaskBody body);

/// Names a phase for Kokkos Tools while it lives.
class Phase {
 public:
  explicit Phase(const std::string& label);
  ~Phase();
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
};

}  // namespace dualdyn
