#pragma once

#include <map>
#include <vector>

#include <dualdyn/model.hpp>

#include "end_masses.hpp"
#include "quadrature.hpp"

namespace dualdyn {

/// The rules and end masses of a model's knot vectors. Patches often have the same knots, and
/// several operators need each, so those that are dear to find are kept. It is for one thread.
class LineTables {
 public:
  explicit LineTables(const Scheme& scheme)
      : lean_(scheme.quadrature == Quadrature::lean), end_masses_(scheme.end_masses) {}

  /// The lean rule serves the masses too. With any other, they have Gauss points.
  Quadrature mass_quadrature() const { return lean_ ? Quadrature::lean : Quadrature::gauss; }

  Rule rule(const KnotVector& knots, Quadrature quadrature);

  /// A Gram matrix with end masses at the lower and the upper end, where they are `wanted` and the
  /// scheme has them.
  BandMatrix with_end_masses(const KnotVector& knots, const BandMatrix& gram,
                             const std::array<bool, 2>& wanted);

 private:
  bool lean_;
  bool end_masses_;
  std::map<std::vector<double>, Rule> lean_rules_;
  std::map<std::vector<double>, EndMasses> kept_masses_;
};

}  // namespace dualdyn
