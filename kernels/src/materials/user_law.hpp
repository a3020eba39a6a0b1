#pragma once

#include "materials/compiled_law.hpp"
#include "materials/tensor.hpp"

namespace dualdyn {

/// A law as <dualdyn/law.hpp> describes it, in the form that compiled_law.hpp asks for. Stores J⁻¹,
/// the volume and the user's parameters.
template <class Given>
struct UserLawAdapter {
  static constexpr int dimension = Given::dimension;
  static constexpr int components = Given::components;
  static constexpr int volume_entry = dimension * dimension;
  static constexpr int data_size = volume_entry + 1 + Given::parameters;
  static constexpr int flops = components * dimension * (4 * dimension - 1);  // without its own
  static constexpr bool linear = Given::linear;
  static constexpr bool uses_gradient = true;

  static_assert(dimension >= 1 && dimension <= 3 && (components == 1 || components == dimension),
                "a law has 1 to 3 dimensions, and one component or as many");

  template <class Number>
  using Gradient = Number[components][dimension];

  Given given;

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    for (int i = 0; i < volume_entry; ++i)
      data[i] = point.gradient_map[i / dimension][i % dimension];
    data[volume_entry] = point.volume * material.area(point.position);
    if constexpr (Given::parameters > 0) given.prepare(point.position, data + volume_entry + 1);
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION Number apply(const Number* data, Gradient<Number>& slope) const {
    Gradient<Number> gradient;
    Gradient<Number> stress{};
    times_map<false>(slope, data, gradient);
    given.stress(gradient, data + volume_entry + 1, stress);
    DUALDYN_UNROLL
    for (int k = 0; k < components * dimension; ++k) {
      Number& entry = stress[k / dimension][k % dimension];
      entry = inside(data, data[volume_entry] * entry);
    }
    times_map<true>(stress, data, slope);
    if constexpr (!linear && components == dimension) {
      return 1.0 + Deformation<dimension, Number>(gradient).volume_change;
    } else {
      return Number{} + 1.0;
    }
  }

  template <class Number>
  KOKKOS_FUNCTION Number measure(const Number* data, const Gradient<Number>& slope,
                                 Number& twice_energy) const {
    Gradient<Number> gradient;
    times_map<false>(slope, data, gradient);
    const Number* parameters = data + volume_entry + 1;
    twice_energy += inside(data, 2.0 * data[volume_entry] * given.energy(gradient, parameters));
    return inside(data, Number{} + given.stiffening(gradient, parameters));
  }

  /// Lanes beyond the grid have zeros for all their data, of which a law may make anything.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number inside(const Number* data, const Number& value) {
    if constexpr (Given::parameters == 0) {
      return value;
    } else {
      return data[volume_entry] > 0.0 ? value : Number{};
    }
  }
};

}  // namespace dualdyn
