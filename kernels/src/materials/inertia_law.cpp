#include "materials/compiled_law.hpp"
#include "materials/law_choice.hpp"

namespace dualdyn {

/// The consistent mass. Stores volume · density.
template <int Dim, int Components>
struct InertiaLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = Components;
  static constexpr int data_size = 1;
  static constexpr int flops = Components;
  static constexpr bool linear = true;
  static constexpr bool uses_gradient = false;

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    data[0] = point.volume * material.inertia(point.position) * point.value_map * point.value_map;
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION void apply(const Number* data, Number (&value)[Components]) const {
    DUALDYN_UNROLL
    for (int c = 0; c < Components; ++c) value[c] *= data[0];
  }
};

std::shared_ptr<const LawKernels> inertia_law(int dimension, int components) {
  if (components == 3 && dimension == 2) return compile_law(InertiaLaw<2, 3>{});
  if (components == 3) return compile_law(InertiaLaw<3, 3>{});
  if (components == 2) return compile_law(InertiaLaw<2, 2>{});
  if (dimension == 3) return compile_law(InertiaLaw<3, 1>{});
  if (dimension == 2) return compile_law(InertiaLaw<2, 1>{});
  return compile_law(InertiaLaw<1, 1>{});
}

}  // namespace dualdyn
