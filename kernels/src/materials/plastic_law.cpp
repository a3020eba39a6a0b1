#include "materials/plastic_law.hpp"

#include "materials/law_choice.hpp"

namespace dualdyn {

std::shared_ptr<const LawKernels> plastic_law(const MaterialField& material) {
  const Hardening hardening(material);
  if (material.components() == 1)
    return compile_law(PlasticBarLaw{{}, material.given().young({}), hardening});
  const Moduli moduli = material.moduli({});
  const double bulk = material.kept_bulk_modulus();
  if (material.components() == 2)
    return compile_law(PlasticLaw<2>{{}, moduli.shear, bulk, hardening});
  return compile_law(PlasticLaw<3>{{}, moduli.shear, bulk, hardening});
}

}  // namespace dualdyn
