#pragma once

#include "fields/sparse_vector.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// A fixed vector F on the device, of which each step adds a multiple to a field.
class FieldTerm {
 public:
  explicit FieldTerm(const SparseVector& vector);
  explicit FieldTerm(const Field& whole);

  /// Component c of F is direction[c] times the masses.
  FieldTerm(const Field& masses, const Point& direction);

  /// Sparse or whole, whichever is smaller.
  static FieldTerm compressed(const Field& field);

  /// out += scale · F. Also adds F · other to the slot `product`, unless that is null.
  void add(const Executor& executor, double scale, const Field& out, const Field& other = {},
           double* product = nullptr) const;

 private:
  Array<Index> entries_;  // empty unless F is sparse
  Array<double> values_;
  Point factors_{1.0, 0.0, 0.0};  // of the values, in as many parts of a field
};

}  // namespace dualdyn
