#include "materials/compiled_law.hpp"
#include "materials/law_choice.hpp"

namespace dualdyn {

/// Scalar waves and bars. Stores the symmetric matrix (volume · modulus · J⁻¹ J⁻ᵀ).
template <int Dim>
struct ScalarLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = 1;
  static constexpr int data_size = Dim * (Dim + 1) / 2;
  static constexpr int flops = Dim * (2 * Dim - 1);
  static constexpr bool linear = true;
  static constexpr bool uses_gradient = true;

  KOKKOS_FUNCTION static constexpr int entry(int a, int b) {
    return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
  }

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    const double scale =
        point.volume * material.area(point.position) * material.moduli(point.position).shear;
    for (int a = 0; a < Dim; ++a) {
      for (int b = 0; b <= a; ++b) {
        data[entry(a, b)] = scale * dot(point.gradient_map[a], point.gradient_map[b]);
      }
    }
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION void apply(const Number* data, Number (&slope)[1][Dim]) const {
    Number flux[Dim];
    DUALDYN_UNROLL
    for (int a = 0; a < Dim; ++a) {
      flux[a] = data[entry(a, 0)] * slope[0][0];
      DUALDYN_UNROLL
      for (int b = 1; b < Dim; ++b) flux[a] += data[entry(a, b)] * slope[0][b];
    }
    DUALDYN_UNROLL
    for (int a = 0; a < Dim; ++a) slope[0][a] = flux[a];
  }
};

std::shared_ptr<const LawKernels> scalar_law(int dimension) {
  if (dimension == 3) return compile_law<true>(ScalarLaw<3>{});
  if (dimension == 2) return compile_law<true>(ScalarLaw<2>{});
  return compile_law<true>(ScalarLaw<1>{});
}

}  // namespace dualdyn
