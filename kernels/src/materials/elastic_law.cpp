#include <cmath>

#include "materials/compiled_law.hpp"
#include "materials/law_choice.hpp"
#include "materials/tensor.hpp"

namespace dualdyn {

/// Linear isotropic elasticity in 2D and 3D. Stores J⁻¹ √(volume · shear), and lame / shear only
/// if that varies.
template <int Dim, bool UniformPoisson>
struct ElasticLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = Dim;
  static constexpr int data_size = Dim * Dim + (UniformPoisson ? 0 : 1);
  static constexpr int flops = 2 * Dim * Dim * (2 * Dim - 1) + Dim * (Dim + 5) / 2;
  static constexpr bool linear = true;
  static constexpr bool uses_gradient = true;

  double lame_over_shear = 0.0;
  bool has_shear = true;  ///< if not, the shear modulus is λ over that ratio

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    const Moduli moduli = material.moduli(point.position);
    const double scale =
        std::sqrt(point.volume * (has_shear ? moduli.shear : moduli.lame / lame_over_shear));
    for (int a = 0; a < Dim; ++a) {
      for (int i = 0; i < Dim; ++i) data[a * Dim + i] = scale * point.gradient_map[a][i];
    }
    if constexpr (!UniformPoisson) data[data_size - 1] = moduli.lame / moduli.shear;
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION void apply(const Number* data, Number (&slope)[Dim][Dim]) const {
    Number stress[Dim][Dim];
    times_map<false>(slope, data, stress);
    Number pressure = stress[0][0];
    DUALDYN_UNROLL
    for (int i = 1; i < Dim; ++i) pressure += stress[i][i];
    if constexpr (UniformPoisson) {
      pressure *= static_cast<Real>(lame_over_shear);
    } else {
      pressure *= data[data_size - 1];
    }
    DUALDYN_UNROLL
    for (int i = 0; i < Dim; ++i) {
      DUALDYN_UNROLL
      for (int j = 0; j < i; ++j) stress[i][j] = stress[j][i] = stress[i][j] + stress[j][i];
      stress[i][i] = (stress[i][i] + stress[i][i]) + pressure;
    }
    times_map<true>(stress, data, slope);
  }
};

std::shared_ptr<const LawKernels> elastic_law(int dimension,
                                              std::optional<double> lame_over_shear) {
  if (!lame_over_shear)
    return dimension == 3 ? compile_law<true>(ElasticLaw<3, false>{})
                          : compile_law<true>(ElasticLaw<2, false>{});
  return dimension == 3 ? compile_law<true>(ElasticLaw<3, true>{*lame_over_shear})
                        : compile_law<true>(ElasticLaw<2, true>{*lame_over_shear});
}

std::shared_ptr<const LawKernels> linear_pressure_law(int dimension) {
  constexpr double ratio = 0x1p60;  // with which the shear is lost in the round-off
  return dimension == 3 ? compile_law<true>(ElasticLaw<3, true>{ratio, false})
                        : compile_law<true>(ElasticLaw<2, true>{ratio, false});
}

}  // namespace dualdyn
