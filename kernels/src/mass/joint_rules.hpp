#pragma once

#include <vector>

#include "domain.hpp"

namespace dualdyn {

/// How the momentum of each joint is distributed to its copies.
///
/// Distributing it by the copies' masses alone is right only for a constant velocity, and leaves an
/// error of order 3 in the frequencies. So each copy also looks into its patch. The first row of
/// the duals across its joined sides gives an estimate of the velocity at the joint,
///
///     (π_copy + r) / weight,    with r = Σ factor · π_inner,
///
/// and the momentum is distributed so that all copies' estimates agree. That needs no solve, and on
/// two affine patches it is the exact condensation of their interface.
struct JointRules {
  struct Inner {
    Index point;
    double factor;
  };
  struct Copy {
    Index point;
    double weight;             ///< zero for a ghost
    std::vector<Inner> inner;  ///< as far as they are stored
  };
  struct Rule {
    std::vector<Copy> copies;
    const Joint* joint;
  };

  /// With `looks_inside` false, the weights are the masses.
  JointRules(const Domain& domain, const double* masses, bool looks_inside);

  /// The inner points of a rule are joints, if at all, only of earlier stages: faces come before
  /// edges, and edges before corners. All ranks have the same number of stages.
  std::vector<std::vector<Rule>> stages;
};

}  // namespace dualdyn
