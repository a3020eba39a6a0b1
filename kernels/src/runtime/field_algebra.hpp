#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <string>
#include <vector>

#include <dualdyn/field.hpp>

#include "box.hpp"
#include "runtime/parallel.hpp"

namespace dualdyn {

/// Allocates fields of one shape and works on them entry by entry.
class FieldAlgebra {
 public:
  FieldAlgebra(Index points, int components)
      : points_(points), components_(components), sums_(task_count()) {}

  Index size() const { return points_ * components_; }

  /// Zeros, each first touched by the thread that works on its part of the patch.
  Field allocate(const std::string& label) const;

  void set_zero(const Field& x) const;
  void copy(const Field& from, const Field& to) const;
  void scale(double factor, const Field& x) const;

  /// y = a x + b y
  void combine(double a, const Field& x, double b, const Field& y) const;

  double dot(const Field& x, const Field& y) const;

  /// Numbers in [-1, 1] that depend only on the seed and their place.
  void set_random(std::uint64_t seed, const Field& x) const;

  /// Calls body(begin, end) on ranges that cover the entries.
  template <class Body>
  void for_ranges(const std::string& label, const Body& body) const {
    for_each_task(label, task_count(), [&](Index task, int) { visit_ranges(task, body); });
  }

  /// The sum of body(begin, end) over those ranges.
  template <class Body>
  double sum_ranges(const std::string& label, const Body& body) const {
    for_each_task(label, task_count(), [&](Index task, int) {
      double sum = 0.0;
      visit_ranges(task, [&](Index begin, Index end) { sum += body(begin, end); });
      sums_[task] = sum;
    });
    return std::accumulate(sums_.begin(), sums_.end(), 0.0);
  }

 private:
  static constexpr Index points_per_task = 8192;

  Index task_count() const { return divide_up(points_, points_per_task); }

  template <class Body>
  void visit_ranges(Index task, const Body& body) const {
    const Index begin = task * points_per_task;
    const Index end = std::min(points_, begin + points_per_task);
    for (int c = 0; c < components_; ++c) body(c * points_ + begin, c * points_ + end);
  }

  Index points_;
  int components_;
  mutable std::vector<double> sums_;  // one per task
};

}  // namespace dualdyn
