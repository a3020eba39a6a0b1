#pragma once

#include <type_traits>

#include "materials/finite_strain.hpp"
#include "space.hpp"
#include "tiles/point_stage.hpp"

namespace dualdyn {

template <int Dim, class Visit>
auto visit_elastic_law(const MaterialField& material, const Patch& patch, const Visit& visit) {
  if (!material.uniform_poisson()) return visit(ElasticLaw<Dim, false>{});
  const Moduli moduli = material.moduli(patch.position({0.5, 0.5, 0.5}));
  return visit(ElasticLaw<Dim, true>{moduli.lame / moduli.shear});
}

template <class Solid, class Visit>
auto visit_finite_strain_law(const Patch& patch, const Visit& visit) {
  if (patch.dimension() == 3) return visit(FiniteStrainLaw<3, Solid>{});
  if (patch.dimension() == 2) return visit(FiniteStrainLaw<2, Solid>{});
  return visit(FiniteStrainLaw<1, Solid>{});
}

template <class Real, class Visit>
auto visit_stiffness_law(const MaterialField& material, const Patch& patch, const Visit& visit) {
  if constexpr (std::is_same_v<Real, double>) {
    if (material.model() == MaterialModel::st_venant_kirchhoff)
      return visit_finite_strain_law<StVenantKirchhoff>(patch, visit);
    if (material.model() == MaterialModel::neo_hookean)
      return visit_finite_strain_law<NeoHookean>(patch, visit);
  }
  if (material.components() == 3) return visit_elastic_law<3>(material, patch, visit);
  if (material.components() == 2) return visit_elastic_law<2>(material, patch, visit);
  if (patch.dimension() == 3) return visit(ScalarLaw<3>{});
  if (patch.dimension() == 2) return visit(ScalarLaw<2>{});
  return visit(ScalarLaw<1>{});
}

template <class Visit>
auto visit_inertia_law(const Space& space, const Visit& visit) {
  if (space.components() == 3) return visit(InertiaLaw<3, 3>{});
  if (space.components() == 2) return visit(InertiaLaw<2, 2>{});
  if (space.dimension() == 3) return visit(InertiaLaw<3, 1>{});
  if (space.dimension() == 2) return visit(InertiaLaw<2, 1>{});
  return visit(InertiaLaw<1, 1>{});
}

/// Returns visit(law) for the law of the space's internal force or consistent mass. Only linear
/// forces come in floats.
template <class Real, class Visit>
auto visit_law(const Space& space, [[maybe_unused]] Form form, const Visit& visit) {
  if constexpr (std::is_same_v<Real, double>) {
    if (form == Form::mass) return visit_inertia_law(space, visit);
  }
  return visit_stiffness_law<Real>(space.material(), space.patch(), visit);
}

}  // namespace dualdyn
