#include "programs/child_process.hpp"

#include <array>
#include <cerrno>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#if defined(_OPENMP) && defined(__linux__)
#include <omp.h>
#include <sched.h>
#endif

#include "programs/cpu_set.hpp"

extern char** environ;

namespace dualdyn {
namespace {

/// With OMP_PROC_BIND this thread is bound to one core, and a child would inherit that. While this
/// lives, the thread may run on all of OpenMP's places.
class Unbound {
 public:
#if defined(_OPENMP) && defined(__linux__)
  Unbound() : saved_(sched_getaffinity(0, sizeof bound_, &bound_) == 0) {
    cpu_set_t all = bound_;
    for (const int cpu : own_cpus()) CPU_SET(cpu, &all);
    if (saved_) sched_setaffinity(0, sizeof all, &all);
  }
  ~Unbound() {
    if (saved_) sched_setaffinity(0, sizeof bound_, &bound_);
  }
  Unbound(const Unbound&) = delete;
  Unbound& operator=(const Unbound&) = delete;

 private:
  cpu_set_t bound_{};
  bool saved_;
#endif
};

/// The handlers of a program that embeds us may break off a call that waits.
template <class Call>
ssize_t despite_signals(const Call& call) {
  ssize_t result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

}  // namespace

std::optional<ChildResult> run_child(std::vector<std::string> arguments) {
  std::vector<char*> pointers(arguments.size() + 1, nullptr);
  for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = arguments[i].data();
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return std::nullopt;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  for (const int end : ends) posix_spawn_file_actions_addclose(&actions, end);
  [[maybe_unused]] const Unbound unbound;
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);

  ChildResult result;
  std::array<char, 4096> block{};
  const auto read_block = [&] { return read(ends[0], block.data(), block.size()); };
  for (ssize_t count = 0; (count = despite_signals(read_block)) > 0;)
    result.output.append(block.data(), count);
  close(ends[0]);
  int status = 0;
  if (error != 0 || despite_signals([&] { return waitpid(child, &status, 0); }) != child)
    return std::nullopt;
  result.code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result;
}

}  // namespace dualdyn
