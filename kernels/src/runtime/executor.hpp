#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "runtime/communicator.hpp"
#include "runtime/team.hpp"

namespace dualdyn {

/// What a launch of teams asks of a GPU.
struct TeamShape {
  int threads;        ///< of a team
  int most_threads;   ///< that the kernel was compiled for
  int resident;       ///< teams of that size that a multiprocessor must hold
  int scratch_bytes;  ///< of a team
};

/// How and where a model's kernels run.
struct Execution {
  ExecutionSpace space{};
  bool teams = separate_memory;  ///< the schedule of a GPU; else tasks with SIMD lanes
  int team_size = 0;             ///< on the host; 0 for 1. On a GPU the kernels choose
  std::shared_ptr<const Communicator> ranks{};  ///< null for this process alone
  /// Sees the label and the shape of each launch of teams, as a GPU would get it.
  std::function<void(const char*, const TeamShape&)> watch{};
  /// Is called before each sum that the host waits for, as every solver does in each iteration. It
  /// may throw, and so end the work.
  std::function<void()> poll{};
  /// Is told before a long piece of work in which nothing polls.
  std::function<void(const std::string&)> announce{};
};

/// Offsets within a patch have 32 bits. Throws ResourceError for one that is too large for that.
void check_team_patch_size(Index points);

/// Where a kernel's sum goes: a number in the device's memory, or null if none is wanted.
struct Total {
  double* slot = nullptr;
  bool largest = false;  ///< keeps the largest term instead
};

/// Launches kernels in order on one instance of the execution space, and never waits unasked.
///
/// How work is cut into tasks never depends on the number of threads, and sums over tasks are added
/// in a fixed order. That makes all results the same bits on any number of host threads.
class Executor {
 public:
  /// The least that Kokkos allows a team on any back end, less what alignment may take.
  static constexpr int most_scratch_bytes = 32 * 1024 - 32;

  explicit Executor(const Execution& execution = {});
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;

  const ExecutionSpace& space() const { return space_; }
  bool teams() const { return teams_; }
  const Communicator& ranks() const { return *ranks_; }

  /// Later launches go to `space`, after the earlier ones have ended.
  void move_to(const ExecutionSpace& space);

  /// The entries of a field that make a good task.
  Index entries_per_task() const { return teams_ ? 1024 : 8192; }

  /// Calls kernel(team, task) for 0 <= task < count, with a Team or a SingleThread.
  template <class Kernel>
  void run(const char* label, Index count, const Kernel& kernel) const {
#if !DUALDYN_SEPARATE_MEMORY
    if (!teams_)
      return for_each_task(label, count, [&](Index task, int) { kernel(SingleThread{}, task); });
#endif
    run_teams<128, 4>(label, count, kernel);
  }

  /// Teams of `threads` on a GPU. The kernel gets so few registers that `Resident` teams of
  /// `MostThreads` fit on a multiprocessor; bench/gpu_resources.py shows whether that is enough.
  template <int MostThreads, int Resident, int ScratchBytes = 0, class Kernel>
  void run_teams(const char* label, Index count, const Kernel& kernel,
                 int threads = MostThreads) const {
    static_assert(ScratchBytes <= most_scratch_bytes);
    if (count == 0) return;
    // Kokkos refuses a launch unless the scratch of that many teams fits too, with what it takes
    // itself. No card has less than 64 kB.
    constexpr int resident = smaller(Resident, 65536 / (ScratchBytes + 8 * MostThreads + 1200));
    constexpr int bytes = ScratchBytes > 0 ? ScratchBytes + 32 : 0;
    if (watch_) watch_(label, {threads, MostThreads, resident, bytes});
#if defined(KOKKOS_ENABLE_HIP)
    // HIP counts the wavefronts of 64 threads on each of a multiprocessor's four SIMD units.
    constexpr int least = larger(1, resident * ((MostThreads + 63) / 64) / 4);
#else
    constexpr int least = resident;
#endif
    Kokkos::TeamPolicy<ExecutionSpace, Kokkos::LaunchBounds<MostThreads, least>> policy(
        space_, static_cast<int>(count), on_gpu ? threads : team_size_);
    if (bytes > 0) policy.set_scratch_size(0, Kokkos::PerTeam(bytes));
    // Without the hint a large functor goes through constant memory, which waits for the device.
    Kokkos::parallel_for(label_.assign(label),
                         Kokkos::Experimental::require(
                             policy, Kokkos::Experimental::WorkItemProperty::HintLightWeight),
                         ForTeams<Kernel>{kernel});
  }

#if !DUALDYN_SEPARATE_MEMORY
  /// For the lane kernels. Tasks that run at the same time get different workers,
  /// 0 <= worker < worker_count(). The body must not throw.
  void for_each_task(const char* label, Index count, TaskBody body) const;
#endif

  /// Room for one term of each total from each of `tasks`; null where none is wanted. The next
  /// kernel must fill them. finish_sums adds them to their slots.
  template <std::size_t Count>
  std::array<double*, Count> terms_for(Index tasks, const Total (&totals)[Count]) const {
    std::array<double*, Count> terms{};
    bool has_room = false;
    for (std::size_t i = 0; i < Count; ++i) {
      if (totals[i].slot == nullptr || tasks == 0) continue;
      if (!std::exchange(has_room, true)) make_room(tasks, Count);
      terms[i] = open_sum(totals[i], tasks);
    }
    return terms;
  }
  double* terms_for(Index tasks, double* slot) const {
    return terms_for(tasks, {Total{slot}})[0];
  }

  /// Adds a number that the host knows to a total.
  void contribute(const Total& total, double term) const;

  /// Completes all open sums in one launch.
  void finish_sums() const {
    if (open_.count > 0) close_sums();
  }

  /// Calls action(slot), and returns what that adds to the slot on all ranks. Waits for the device.
  template <class Action>
  double total(const Action& action) const {
    return ranks_->sum(own_total(action));
  }

  /// The same for a slot that keeps the largest term.
  template <class Action>
  double largest(const Action& action) const {
    return ranks_->largest(own_total(action));
  }

  void clear(double* numbers, Index count) const;

  /// Finishes the sums, and waits for a copy on the host.
  void fetch(const double* numbers, Index count, double* on_host) const;

  template <class Kernel>
  struct ForTeams {
    Kernel kernel;

    KOKKOS_FUNCTION void operator()(const Team::Member& member) const {
      const Team team(member);
      kernel(team, member.league_rank());
#if DUALDYN_THREAD_SANITIZER
      team.barrier();  // Kokkos has one between a team's tasks, which it cannot see
#endif
    }
  };

  /// The sums whose terms wait in the buffer, and the kernel that finishes them.
  struct OpenSums {
    static constexpr int capacity = 16;
    struct Sum {
      Total total;
      const double* terms;
      int count;
    };

    Sum sums[capacity];
    int count = 0;

    template <class Worker>
    KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const;
  };

  void announce(const std::string& work) const {
    if (announce_) announce_(work);
  }

 private:
  struct Nesting {
    explicit Nesting(int& depth) : depth(++depth) {}
    ~Nesting() { --depth; }
    int& depth;
  };

  template <class Action>
  double own_total(const Action& action) const {
    if (poll_) poll_();
    const Nesting nesting(depth_);
    double* const slot = results_.data() + depth_ - 1;
    clear(slot, 1);
    action(slot);
    double result = 0.0;
    fetch(slot, 1, &result);
    return result;
  }

  void make_room(Index tasks, std::size_t sums) const;
  double* open_sum(const Total& total, Index tasks) const;
  void close_sums() const;

  ExecutionSpace space_;
  bool teams_;
  int team_size_;
  std::shared_ptr<const Communicator> ranks_;
  std::function<void(const char*, const TeamShape&)> watch_;
  std::function<void()> poll_;
  std::function<void(const std::string&)> announce_;
  Array<double> results_;  // one for each depth of total()
  mutable int depth_ = 0;
  mutable Array<double> terms_;
  mutable Index used_terms_ = 0;
  mutable OpenSums open_{};
  mutable std::string label_;  // Kokkos takes a string, and a new one would allocate
};

}  // namespace dualdyn
