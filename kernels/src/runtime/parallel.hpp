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

/// Runs the tasks 0 <= task < count on the host's threads, also in a build for a GPU: for what
/// evaluates geometry or the user's functions. Tasks that run at the same time get different
/// workers, 0 <= worker < worker_count(). If any throw, the exception of the lowest is passed on.
void for_each_host_task(const std::string& label, Index count, TaskBody body);

/// Ends the labels of such loops, and of the memory that they work on.
inline constexpr const char* host_mark = " (host)";

/// Names a phase for Kokkos Tools while it lives.
class Phase {
 public:
  explicit Phase(const std::string& label);
  ~Phase();
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
};

}  // namespace dualdyn
