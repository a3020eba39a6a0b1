#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include <dualdyn/function.hpp>

namespace dualdyn {

/// An initial field that a calling program gives as a whole, since a call for each point would be
/// too slow. It has one of the two members.
struct BulkField {
  /// Writes a row of components for each position. Only the calling thread calls it.
  std::function<void(const std::vector<Point>& positions, int components, double* values)>
      at_points;

  /// Those of the splines, as a field on one rank alone has them.
  std::vector<double> coefficients;
};

/// Stands for a component of one in a VectorFunction. It has no value at a single point.
struct BulkComponent {
  std::shared_ptr<const BulkField> field;

  double operator()(const Point& /*position*/) const { return NAN; }
};

inline VectorFunction as_functions(const std::shared_ptr<const BulkField>& field, int components) {
  return VectorFunction(components, BulkComponent{field});
}

/// Null for any other functions.
inline const BulkField* bulk_of(const VectorFunction& functions) {
  const auto* first = functions.empty() ? nullptr : functions.front().target<BulkComponent>();
  return first != nullptr ? first->field.get() : nullptr;
}

}  // namespace dualdyn
