#pragma once

#include <map>
#include <vector>

#include <dualdyn/model.hpp>

#include "quadrature.hpp"

namespace dualdyn {

/// The rules and Gram matrices of a model's knot vectors. Patches often have the same knots, and
/// several operators need each, so those that are dear to find are kept. It is for one thread.
class LineTables {
 public:
  explicit LineTables(const Scheme& scheme)
      : lean_(scheme.quadrature == Quadrature::lean), end_masses_(scheme.end_masses) {}

  /// The lean rule serves the masses too. With any other, they have Gauss points.
  Quadrature mass_quadrature() const { return lean_ ? Quadrature::lean : Quadrature::gauss; }

  Rule rule(const KnotVector& knots, Quadrature quadrature);

  /// By the rule of the masses.
  BandMatrix gram(const KnotVector& knots);

  /// The same with the end masses, if the scheme has them.
  BandMatrix gram_with_end_masses(const KnotVector& knots);

 private:
  bool lean_;
  bool end_masses_;
  std::map<std::vector<double>, Rule> lean_rules_;
  std::map<std::vector<double>, BandMatrix> heavy_grams_;
};

}  // namespace dualdyn
