#pragma once

#include <vector>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// A field on the host that is zero but for a few entries, which rise.
struct SparseVector {
  std::vector<Index> entries;
  std::vector<double> values;

  /// Those of a whole field that are not zero, from `begin` to `end`.
  static SparseVector of(const double* field, Index begin, Index end) {
    SparseVector sparse;
    for (Index i = begin; i < end; ++i) {
      if (field[i] == 0.0) continue;
      sparse.entries.push_back(i);
      sparse.values.push_back(field[i]);
    }
    return sparse;
  }

  double dot(const SparseVector& other) const {
    double sum = 0.0;
    for (std::size_t i = 0, j = 0; i < entries.size() && j < other.entries.size();) {
      if (entries[i] == other.entries[j]) sum += values[i] * other.values[j];
      ++(entries[i] < other.entries[j] ? i : j);
    }
    return sum;
  }
};

}  // namespace dualdyn
