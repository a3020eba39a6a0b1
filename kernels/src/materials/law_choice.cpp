#include "materials/law_choice.hpp"

#include <dualdyn/error.hpp>

#include "runtime/simd.hpp"

namespace dualdyn {

std::shared_ptr<const LawKernels> stiffness_law(const MaterialField& material, const Patch& patch,
                                                StressPart part, double least_crossing_time) {
  if (auto law = std::static_pointer_cast<const LawKernels>(material.law())) {
    if (DUALDYN_SEPARATE_MEMORY != 0 || law->register_bytes == simd_bytes) return law;
    throw InputError("material.law",
                     "was compiled for other SIMD instructions than the library; link the CMake "
                     "target dualdyn::laws, which sets them");
  }
  const int dimension = patch.dimension();
  if (part == StressPart::pressure) {
    if (material.linear()) return linear_pressure_law(dimension);
    return pressure_law(dimension,
                        material.given().bulk_viscosity.value_or(BulkViscosity{0.0, 0.0}),
                        least_crossing_time);
  }
  if (material.model() == MaterialModel::plastic) return plastic_law(material);
  if (material.model() == MaterialModel::st_venant_kirchhoff)
    return st_venant_kirchhoff_law(dimension);
  if (material.model() == MaterialModel::neo_hookean)
    return neo_hookean_law(dimension, part == StressPart::whole);
  if (material.components() == 1) return scalar_law(dimension);
  if (part == StressPart::shear) return elastic_law(dimension, 0.0);
  if (!material.uniform_poisson()) return elastic_law(dimension, std::nullopt);
  const Moduli moduli = material.moduli(patch.position({0.5, 0.5, 0.5}));
  return elastic_law(dimension, moduli.lame / moduli.shear);
}

}  // namespace dualdyn
