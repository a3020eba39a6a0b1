#include "runtime/executor.hpp"

#include <algorithm>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "runtime/kokkos_compatibility.hpp"
#include "runtime/task_loop.hpp"

namespace dualdyn {
namespace {

struct Fill {
  static constexpr Index per_task = 1024;
  double* numbers;
  Index count;
  double value;

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const Index left = count - task * per_task;
    team.for_each(left < per_task ? left : per_task,
                  [&](Index i) { numbers[task * per_task + i] = value; });
  }
};

}  // namespace

void check_team_patch_size(Index points) {
  if (points > 1'000'000'000)
    throw ResourceError("the team kernels take up to 1e9 control points of a patch on one rank");
}

template <class Worker>
KOKKOS_FUNCTION void Executor::OpenSums::operator()(const Worker& team, Index task) const {
  // The first sum with a slot takes on the later ones with it.
  double* const slot = sums[task].total.slot;
  for (Index earlier = 0; earlier < task; ++earlier) {
    if (sums[earlier].total.slot == slot) return;
  }
  for (Index s = task; s < count; ++s) {
    if (sums[s].total.slot != slot) continue;
    const double* terms = sums[s].terms;
    if (sums[s].total.largest) {
      double most = 0.0;
      team.for_each(sums[s].count, [&](Index i) { most = terms[i] > most ? terms[i] : most; });
      most = team.largest(most);
      if (team.leads() && most > *slot) *slot = most;
    } else {
      const double sum = team.sum_over(sums[s].count, [&](Index i) { return terms[i]; });
      if (team.leads()) *slot += sum;
    }
  }
}

Executor::Executor(const Execution& execution)
    : space_(execution.space),
      teams_(execution.teams || separate_memory),
      team_size_(std::max(1, execution.team_size)),
      ranks_(execution.ranks ? execution.ranks : std::make_shared<Communicator>()),
      watch_(execution.watch),
      poll_(execution.poll),
      announce_(execution.announce),
      results_(allocate_untouched<double>("dualdyn::totals", 8)) {
  label_.reserve(64);
  const int allowed = Kokkos::TeamPolicy<ExecutionSpace>::scratch_size_max(0);
  if (teams_ && allowed < most_scratch_bytes + 32) {
    throw ResourceError(
        message("the team kernels need 32 kB of scratch memory, and this device allows ", allowed,
                " bytes"));
  }
}

void Executor::move_to(const ExecutionSpace& space) {
  if (is_same_instance(space, space_)) return;
  finish_sums();
  space_.fence();
  space_ = space;
}

#if !DUALDYN_SEPARATE_MEMORY
void Executor::for_each_task(const char* label, Index count, TaskBody body) const {
  // Waking the other threads takes longer than a whole step of a small model.
  if (count == 1 && !Kokkos::Profiling::profileLibraryLoaded()) {
    [[maybe_unused]] const FlushSubnormals flush;
    return body(0, 0);
  }
  if (count > 0) run_task_loop(space_, label_.assign(label), count, body);
}
#endif

void Executor::make_room(Index tasks, std::size_t sums) const {
  const Index needed = tasks * static_cast<Index>(sums);
  const auto size = static_cast<Index>(terms_.size());
  // It holds the terms of several kernels, so that one launch finishes them. Set-up meets every
  // kernel, so the buffer never grows in a step.
  if (4 * needed > size) {
    finish_sums();
    space_.fence();
    terms_ = allocate_untouched<double>("dualdyn::terms", std::max<Index>(1024, 12 * needed));
  } else if (open_.count + static_cast<int>(sums) > OpenSums::capacity ||
             used_terms_ + needed > size) {
    finish_sums();
  }
}

double* Executor::open_sum(const Total& total, Index tasks) const {
  double* terms = terms_.data() + used_terms_;
  open_.sums[open_.count++] = {total, terms, static_cast<int>(tasks)};
  used_terms_ += tasks;
  return terms;
}

void Executor::close_sums() const {
  if (teams_) {
    run("dualdyn::finish_sums", open_.count, open_);
  } else {
#if !DUALDYN_SEPARATE_MEMORY
    for (int task = 0; task < open_.count; ++task) open_(SingleThread{}, task);
#endif
  }
  open_.count = 0;
  used_terms_ = 0;
}

void Executor::contribute(const Total& total, double term) const {
  if (double* terms = terms_for(1, {total})[0]) run("dualdyn::contribute", 1, Fill{terms, 1, term});
}

void Executor::clear(double* numbers, Index count) const {
  if (teams_) {
    run("dualdyn::clear", divide_up(count, Fill::per_task), Fill{numbers, count, 0.0});
  } else {
    std::fill_n(numbers, count, 0.0);
  }
}

void Executor::fetch(const double* numbers, Index count, double* on_host) const {
  finish_sums();
  if (!teams_) {
    std::copy_n(numbers, count, on_host);
    return;
  }
  using Borrowed = Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;
  Kokkos::deep_copy(space_, Borrowed(on_host, count), Span<const double>(numbers, count));
  space_.fence();
}

}  // namespace dualdyn
