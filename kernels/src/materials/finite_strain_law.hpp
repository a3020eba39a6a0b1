#pragma once

#include "materials/compiled_law.hpp"
#include "materials/tensor.hpp"

// Total Lagrangian solids. All is written in the displacement gradient H = F - I, so that nothing
// cancels at small strain, and in units of the shear modulus μ, with `ratio` = λ / μ. A solid has
//
//   stress       sets the first Piola-Kirchhoff stress, and returns det F
//   energy       the stored energy
//   stiffness    a bound on the eigenvalues of the acoustic tensor: ρ c² of the fastest wave

namespace dualdyn {

/// Stores J⁻¹, volume · μ and λ / μ.
template <int Dim, class Solid>
struct FiniteStrainLaw {
  static constexpr int dimension = Dim;
  static constexpr int components = Dim;
  static constexpr int data_size = Dim * Dim + 2;
  static constexpr int flops = Dim * Dim * (4 * Dim - 1) + Solid::flops_in_3d * Dim * Dim / 9;
  static constexpr bool linear = false;
  static constexpr bool uses_gradient = true;

  Solid solid{};
  bool has_lame = true;  ///< if not, that term is left to the pass of the pressure

  void prepare(const QuadraturePoint& point, const MaterialField& material, double* data) const {
    const Moduli moduli = material.moduli(point.position);
    for (int a = 0; a < Dim; ++a) {
      for (int i = 0; i < Dim; ++i) data[a * Dim + i] = point.gradient_map[a][i];
    }
    data[Dim * Dim] = point.volume * material.area(point.position) * moduli.shear;
    data[Dim * Dim + 1] = has_lame ? moduli.lame / moduli.shear : 0.0;
  }

  template <class Real, class Number>
  KOKKOS_FUNCTION Number apply(const Number* data, Number (&slope)[Dim][Dim]) const {
    Number gradient[Dim][Dim];
    Number stress[Dim][Dim];
    times_map<false>(slope, data, gradient);
    const Number volume = solid.stress(gradient, data[Dim * Dim + 1], stress);
    for_each_entry<Dim>([&](int i, int j) { stress[i][j] *= data[Dim * Dim]; });
    times_map<true>(stress, data, slope);
    return volume;
  }

  /// Adds the point's part of twice the energy, and returns its stiffening.
  template <class Number>
  KOKKOS_FUNCTION Number measure(const Number* data, const Number (&slope)[Dim][Dim],
                                 Number& twice_energy) const {
    Number gradient[Dim][Dim];
    times_map<false>(slope, data, gradient);
    const Number ratio = data[Dim * Dim + 1];
    twice_energy += 2.0 * data[Dim * Dim] * solid.energy(gradient, ratio);
    return solid.stiffness(gradient, ratio) / (ratio + 2.0);
  }
};

template <class Solid>
std::shared_ptr<const LawKernels> compile_solid(int dimension, bool has_lame = true) {
  if (dimension == 3) return compile_law(FiniteStrainLaw<3, Solid>{{}, has_lame});
  if (dimension == 2) return compile_law(FiniteStrainLaw<2, Solid>{{}, has_lame});
  return compile_law(FiniteStrainLaw<1, Solid>{{}, has_lame});
}

}  // namespace dualdyn
