#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "fields/halo.hpp"
#include "mass/schemes.hpp"

namespace dualdyn {

/// The balanced diagonals of the mass "inverse-gram" on a domain, and the inverse masses that are
/// made of them. The algebra, the domain and the halo must outlive it and those.
class ExactDuals {
 public:
  /// For each component, what a side adds to its entry on the diagonal of G across it.
  using SideMasses = std::vector<std::pair<Side, Point>>;

  /// `masses` are each patch's own row sums.
  ExactDuals(const FieldAlgebra& algebra, const Domain& domain, const Halo* halo,
             const Field& masses, bool end_masses);

  /// P = d G⁻¹ d on each patch alone. Without `end_masses` it is closer to the consistent mass.
  std::unique_ptr<InverseMass> make_inverse(bool end_masses, Supports supports = Supports::held,
                                            const SideMasses& side_masses = {}) const;

  /// The scheme's d, and that without end masses.
  const Field& diagonal() const { return diagonal_; }
  const Field& plain_diagonal() const { return plain_diagonal_; }

  /// A field that all those masses overwrite in `add`. Others may use it between their calls.
  const Field& work() const { return work_; }

 private:
  FieldAlgebra algebra_;
  const Domain& domain_;
  const Halo* halo_;
  Field plain_diagonal_;
  Field diagonal_;
  Field work_;
};

}  // namespace dualdyn
