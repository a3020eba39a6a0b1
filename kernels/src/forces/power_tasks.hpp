#pragma once

#include "runtime/executor.hpp"

namespace dualdyn {

template <class Kernel>
struct PowerTasks {
  Kernel kernel;
  Index count;
  double* terms;

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const Index first = task * Kernel::per_task;
    const double power = team.sum_over(smaller(count - first, +Kernel::per_task),
                                       [&](Index i) { return kernel.visit(first + i); });
    if (terms != nullptr && team.leads()) terms[task] = power;
  }
};

/// Calls kernel.visit(i) for 0 <= i < count, in tasks of Kernel::per_task. What it returns is added
/// to `power`, unless that is null.
template <class Kernel>
void visit_with_power(const Executor& executor, const char* label, Index count,
                      const Kernel& kernel, double* power) {
  const Index tasks = divide_up(count, Kernel::per_task);
  executor.run(label, tasks, PowerTasks<Kernel>{kernel, count, executor.terms_for(tasks, power)});
}

}  // namespace dualdyn
