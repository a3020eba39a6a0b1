#pragma once

#include <string>
#include <vector>

#include <dualdyn/field.hpp>
#include <dualdyn/knot_vector.hpp>

#include "box.hpp"

namespace dualdyn {

/// What the copies of a control point hold; see Domain.
enum class Copies { equal, add_up };

inline constexpr Box no_points{{0, 0, 0}, {0, 0, 0}};

/// A rank's part of some variables on a grid of points. Each point belongs to one rank.
struct PointValues {
  PointValues(const Index3& size, const Box& own, int count)
      : size(size), own(own), count(count), numbers(own.count() * count) {}

  Index3 size;
  Box own;
  int count;
  std::vector<double> numbers;  ///< by variable, and then by point
};

/// Reads or overwrites, by name, all that a run needs to go on with the same bits. Checkpoints keep
/// these names, so a name must never change its meaning.
class StateVisitor {
 public:
  virtual ~StateVisitor() = default;

  virtual void field(const std::string& name, const Field& field, Copies copies) = 0;
  virtual void numbers(const std::string& name, double* numbers, std::size_t count) = 0;

  /// Whether to visit numbers that a run need not have. A reader knows if they were stored.
  virtual bool has_numbers(const std::string& /*name*/, bool are_set) { return are_set; }

  /// All ranks must call it, also those without any of the points.
  virtual void points(const std::string& name, PointValues& values) = 0;

  /// The same for numbers that lie anywhere. The points of place(point, variable) count from the
  /// corner of this rank's own.
  template <class Place>
  void points(const std::string& name, PointValues values, const Place& place) {
    const auto for_each_number = [&](const auto& action) {
      double* number = values.numbers.data();
      for (int variable = 0; variable < values.count; ++variable)
        for_each_index(dualdyn::whole(values.own.size()),
                       [&](const Index3& at) { action(*number++, place(at, variable)); });
    };
    for_each_number([](double& listed, const double& stored) { listed = stored; });
    points(name, values);
    for_each_number([](const double& listed, double& stored) { stored = listed; });
  }

  void operator()(const std::string& name, double& number) { numbers(name, &number, 1); }
  void operator()(const std::string& name, std::vector<double>& list) {
    numbers(name, list.data(), list.size());
  }

  /// A count below 2^53, or a flag.
  template <class Whole>
  void whole(const std::string& name, Whole& value) {
    auto number = static_cast<double>(value);
    numbers(name, &number, 1);
    value = static_cast<Whole>(number);
  }
};

}  // namespace dualdyn
