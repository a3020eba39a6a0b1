#pragma once

#include <array>
#include <type_traits>

#include "materials/compiled_law.hpp"
#include "materials/tensor.hpp"

// A law as <dualdyn/law.hpp> describes it, in the form that compiled_law.hpp asks for.

namespace dualdyn {

template <class Given, class = void>
inline constexpr int history_count = 0;
template <class Given>
inline constexpr int
    history_count<Given, std::void_t<decltype(std::array<int, Given::internal_variables>{})>> =
        Given::internal_variables;

/// Stores J⁻¹, the volume and the user's parameters.
template <class Given>
struct UserLawPoint {
  static constexpr int dimension = Given::dimension;
  static constexpr int components = Given::components;
  static constexpr int volume_entry = dimension * dimension;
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

  /// Sets the factors of the test functions' derivatives.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static void test(const Number* data, Gradient<Number>& stress,
                                               Gradient<Number>& slope) {
    DUALDYN_UNROLL
    for (int k = 0; k < components * dimension; ++k) {
      Number& entry = stress[k / dimension][k % dimension];
      entry = inside(data, data[volume_entry] * entry);
    }
    times_map<true>(stress, data, slope);
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number volume_ratio(
      [[maybe_unused]] const Gradient<Number>& gradient) {
    if constexpr (!linear && components == dimension) {
      return 1.0 + volume_change_of(gradient);
    } else {
      return Number{} + 1.0;
    }
  }

  /// Lanes beyond the grid have zeros for all their data, of which a law may make anything.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number inside([[maybe_unused]] const Number* data,
                                                   const Number& value) {
    if constexpr (Given::parameters == 0 && history_count<Given> == 0) {
      return value;
    } else {
      return data[volume_entry] > 0.0 ? value : Number{};
    }
  }
};

template <class Given>
struct UserLawAdapter : UserLawPoint<Given> {
  using Base = UserLawPoint<Given>;
  static constexpr int data_size = Base::volume_entry + 1 + Given::parameters;

  template <class Number>
  using Gradient = Number[Given::components][Given::dimension];

  template <class Real, class Number>
  KOKKOS_FUNCTION Number apply(const Number* data, Gradient<Number>& slope) const {
    Gradient<Number> gradient;
    Gradient<Number> stress{};
    times_map<false>(slope, data, gradient);
    this->given.stress(gradient, data + Base::volume_entry + 1, stress);
    Base::test(data, stress, slope);
    return Base::volume_ratio(gradient);
  }

  template <class Number>
  KOKKOS_FUNCTION Number measure(const Number* data, const Gradient<Number>& slope,
                                 Number& twice_energy) const {
    Gradient<Number> gradient;
    times_map<false>(slope, data, gradient);
    const Number* parameters = data + Base::volume_entry + 1;
    twice_energy += Base::inside(
        data, 2.0 * data[Base::volume_entry] * this->given.energy(gradient, parameters));
    return Base::inside(data, Number{} + this->given.stiffening(gradient, parameters));
  }
};

/// The user's law works on a copy of its variables, so it cannot change a run by being evaluated.
template <class Given>
struct UserHistoryAdapter : UserLawPoint<Given> {
  using Base = UserLawPoint<Given>;
  static constexpr int variables = history_count<Given>;
  static constexpr int first_variable = Base::volume_entry + 1 + Given::parameters;
  static constexpr int data_size = first_variable + variables;

  static_assert(!Given::linear, "a law with history is not linear");

  template <class Number>
  using Gradient = Number[Given::components][Given::dimension];

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    Base::prepare(point, material, data);
    std::fill_n(data + first_variable, variables, 0.0);
  }

  template <class Number>
  KOKKOS_FUNCTION Number apply(Number* data, Gradient<Number>& slope,
                               const Increment& increment) const {
    Gradient<Number> gradient;
    Gradient<Number> stress{};
    Number next[variables];
    update(data, slope, increment.step, gradient, next, stress);
    Base::test(data, stress, slope);
    DUALDYN_UNROLL
    for (int n = 0; n < variables; ++n) {
      if (increment.advances) data[first_variable + n] = Base::inside(data, next[n]);
    }
    return Base::volume_ratio(gradient);
  }

  template <class Number>
  KOKKOS_FUNCTION PointMeasures<Number> measure(const Number* data, const Gradient<Number>& slope,
                                                double step) const {
    Gradient<Number> gradient;
    Gradient<Number> stress{};
    Number next[variables];
    update(data, slope, step, gradient, next, stress);
    const Number* parameters = data + Base::volume_entry + 1;
    const Number volume = data[Base::volume_entry];
    const Given& own = this->given;
    return {Base::inside(data, volume * own.energy(gradient, parameters, next)),
            Base::inside(data, volume * own.dissipated(gradient, parameters, next)),
            Base::inside(data, Number{} + own.stiffening(gradient, parameters, next)),
            Base::volume_ratio(gradient)};
  }

  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION void update(const Number* data, const Gradient<Number>& slope,
                                          double step, Gradient<Number>& gradient, Number* next,
                                          Gradient<Number>& stress) const {
    times_map<false>(slope, data, gradient);
    DUALDYN_UNROLL
    for (int n = 0; n < variables; ++n) next[n] = data[first_variable + n];
    this->given.stress(gradient, data + Base::volume_entry + 1, next, step, stress);
  }
};

}  // namespace dualdyn
