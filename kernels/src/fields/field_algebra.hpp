#pragma once

#include <cstdint>
#include <string>
#include <utility>

#include <dualdyn/field.hpp>

#include "runtime/executor.hpp"

namespace dualdyn {

class Halo;

/// The kernel behind FieldAlgebra's loops. A task has the same points of each component.
template <class Body, bool Summed>
struct EntryLoop {
  Body body;
  Index points;
  int components;
  Index per_task;
  double* terms;

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const Body own = body;  // which the compiler can keep in registers across the stores
    const Index begin = task * per_task;
    const auto count = static_cast<int>(points - begin < per_task ? points - begin : per_task);
    double sum = 0.0;
    for (Index first = begin; first < components * points; first += points) {
      const auto at = [&own, first](Index i) { return own(first + i); };
      if constexpr (Summed) {
        sum += team.sum_over(count, at);
      } else {
        team.for_each(count, at);
      }
    }
    if (Summed && team.leads()) terms[task] = sum;
  }
};

/// Allocates fields of one shape and works on them entry by entry. Its sums are over all ranks.
class FieldAlgebra {
 public:
  /// The executor must outlive it, and so must the halo of fields that several ranks share.
  FieldAlgebra(const Executor& executor, Index points, int components, const Halo* halo = nullptr)
      : executor_(&executor), points_(points), components_(components), halo_(halo) {}

  const Executor& executor() const { return *executor_; }
  Index points() const { return points_; }
  Index size() const { return points_ * components_; }

  /// That of a field on one rank alone.
  Index whole_size() const;

  /// Zeros, each first touched by the thread that works on its part of the patch.
  Field allocate(const std::string& label) const;

  void set_zero(const Field& x) const;
  void copy(const ConstField& from, const Field& to) const;
  void scale(double factor, const Field& x) const;

  /// y = a x + b y
  void combine(double a, const Field& x, double b, const Field& y) const;

  /// out = x ∘ y, where out may be either
  void multiply(const Field& x, const Field& y, const Field& out) const;

  /// Adds x · y to a slot on the device, unless that is null.
  void add_dot(const Field& x, const Field& y, double* slot) const;

  /// Waits for the device.
  double dot(const Field& x, const Field& y) const;

  /// x · x for a field whose copies are equal, without its ghosts. Waits for the device.
  double square(const Field& x) const;

  /// Numbers in [-1, 1] that depend only on the seed and their place in the patches.
  void set_random(std::uint64_t seed, const Field& x) const;

  /// From now on those are multiplied by a number for each control point, so that the heavy parts
  /// of a body do not outweigh the others.
  void scale_random(Field factors) { random_factors_ = std::move(factors); }

  /// Calls body(entry) on the device.
  template <class Body>
  void for_entries(const char* label, const Body& body) const {
    executor_->run(label, task_count(),
                   EntryLoop<Body, false>{body, points_, components_, per_task(), nullptr});
  }

  /// Adds the sum of body(entry) to a slot on the device.
  template <class Body>
  void add_sum(const char* label, double* slot, const Body& body) const {
    executor_->run(label, task_count(),
                   EntryLoop<Body, true>{body, points_, components_, per_task(),
                                         executor_->terms_for(task_count(), slot)});
  }

  /// Waits for that sum.
  template <class Body>
  double sum(const char* label, const Body& body) const {
    return executor_->total([&](double* slot) { add_sum(label, slot, body); });
  }

 private:
  Index per_task() const { return executor_->entries_per_task(); }
  Index task_count() const { return divide_up(points_, per_task()); }

  const Executor* executor_;
  Index points_;
  int components_;
  const Halo* halo_;
  Field random_factors_;
};

}  // namespace dualdyn
