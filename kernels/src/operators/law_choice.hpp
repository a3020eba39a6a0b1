#pragma once

#include "operators/laws.hpp"
#include "space.hpp"

namespace dualdyn {

template <int Dim, class Visit>
auto visit_elastic_law(const Space& space, const Visit& visit) {
  if (!space.material().uniform_poisson()) return visit(ElasticLaw<Dim, false>{});
  const Moduli moduli = space.material().moduli(space.patch().position({0.5, 0.5, 0.5}));
  return visit(ElasticLaw<Dim, true>{moduli.lame / moduli.shear});
}

/// Returns visit(law) for the law of the space's internal force.
template <class Visit>
auto visit_stiffness_law(const Space& space, const Visit& visit) {
  if (space.components() == 3) return visit_elastic_law<3>(space, visit);
  if (space.components() == 2) return visit_elastic_law<2>(space, visit);
  if (space.dimension() == 3) return visit(ScalarLaw<3>{});
  if (space.dimension() == 2) return visit(ScalarLaw<2>{});
  return visit(ScalarLaw<1>{});
}

/// Returns visit(law) for the law of its consistent mass.
template <class Visit>
auto visit_inertia_law(const Space& space, const Visit& visit) {
  if (space.components() == 3) return visit(InertiaLaw<3, 3>{});
  if (space.components() == 2) return visit(InertiaLaw<2, 2>{});
  if (space.dimension() == 3) return visit(InertiaLaw<3, 1>{});
  if (space.dimension() == 2) return visit(InertiaLaw<2, 1>{});
  return visit(InertiaLaw<1, 1>{});
}

}  // namespace dualdyn
