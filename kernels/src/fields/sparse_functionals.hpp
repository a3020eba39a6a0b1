#pragma once

#include <vector>

#include "domain.hpp"
#include "fields/sparse_vector.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// The products of a field with a few sparse vectors, all in one or two launches.
class SparseFunctionals {
 public:
  SparseFunctionals(const Executor& executor, const std::vector<SparseVector>& vectors);

  Index size() const { return size_; }

  /// Writes this rank's parts of the size() products to the device.
  void evaluate(const ConstField& field, double* results) const;

  /// Waits for the whole products.
  std::vector<double> read(const ConstField& field) const;

 private:
  const Executor* executor_;
  Index size_;
  Array<Index> entries_;
  Array<double> weights_;
  Array<Index> piece_starts_;  // a long vector is cut into pieces
  Array<Index> first_pieces_;  // of each vector
  Array<double> piece_sums_;
};

/// Each component at each probe, probe after probe.
SparseFunctionals probe_functionals(const Executor& executor, const Domain& domain,
                                    const std::vector<Probe>& probes);

}  // namespace dualdyn
