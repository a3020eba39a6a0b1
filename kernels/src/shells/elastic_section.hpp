#pragma once

#include "shells/shell_law.hpp"

namespace dualdyn {

/// Hooke's law in plane stress, integrated through the thickness. Unless it is `Linear`, that is
/// St Venant and Kirchhoff's.
template <bool Linear>
class ElasticSection {
 public:
  static constexpr bool linear = Linear;
  static constexpr int flops = 50;

  explicit ElasticSection(const MaterialField& material)
      : varies_(!material.uniform_poisson()),
        shear_share_(varies_ ? 0.0 : 1 - *material.given().poisson.constant()) {}

  KOKKOS_FORCEINLINE_FUNCTION int numbers() const {
    return varies_ ? share_entry + 1 : share_entry;
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int variables() { return 0; }

  void prepare(const SectionSite& site, const MaterialField& material, double* data) const {
    const Moduli moduli = material.moduli(site.position);
    const double modulus = moduli.lame + 2 * moduli.shear;
    const double thickness = material.area(site.position);
    data[membrane_entry] = site.area * modulus * thickness / site.determinant / site.determinant;
    data[bending_entry] = data[membrane_entry] * std::pow(site.weight * thickness, 2) / 12;
    if (varies_) data[share_entry] = 2 * moduli.shear / modulus;
  }

  template <class Number, class Data>
  KOKKOS_FORCEINLINE_FUNCTION void respond(const Data& data, const ShellRequest& request,
                                           ShellTensors<Number>& own,
                                           ShellMeasures<Number>& measures) const {
    const Number share = own.determinant * (varies_ ? data[share_entry] : Number{} + shear_share_);
    hooke(own.metric, share, data[membrane_entry], own.membrane, own.forces);
    hooke(own.metric, share, data[bending_entry], own.bending, own.moments);
    if (request.measures_energy) {
      DUALDYN_UNROLL
      for (int k = 0; k < 3; ++k) {
        measures.energy += (k == 2 ? 2.0 : 1.0) *
                           (own.forces[k] * own.membrane[k] + own.moments[k] * own.bending[k]);
      }
    }
    if (Linear || !request.measures_stiffening) return;
    // The stresses of both kinds stiffen it. Lanes beyond a row have no stiffness.
    const Number square_thickness = 12.0 * data[bending_entry] / (data[membrane_entry] + 1e-300);
    const Number stiffening = 1.0 + 3.5 * square_root(square_size(own, own.membrane)) +
                              0.6 * square_root(square_thickness * square_size(own, own.bending));
    measures.stiffening = stiffening > measures.stiffening ? stiffening : measures.stiffening;
  }

 private:
  /// The stiffnesses are over the square of the metric's determinant. The share is 1 - ν.
  enum { membrane_entry, bending_entry, share_entry };

  /// Times the determinant.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number trace(const Number (&metric)[3],
                                                  const Number (&strain)[3]) {
    return metric[1] * strain[0] + metric[0] * strain[1] - 2.0 * metric[2] * strain[2];
  }

  /// In 2D, ν tr ε A⁻¹ + (1 - ν) A⁻¹ ε A⁻¹ is tr ε A⁻¹ - (1 - ν) adj ε / det A, for the metric A.
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static void hooke(const Number (&metric)[3], const Number& share,
                                                const Number& stiffness, const Number (&strain)[3],
                                                Number (&stress)[3]) {
    const Number of_metric = stiffness * trace(metric, strain);
    const Number of_strain = stiffness * share;
    stress[0] = of_metric * metric[1] - of_strain * strain[1];
    stress[1] = of_metric * metric[0] - of_strain * strain[0];
    stress[2] = of_strain * strain[2] - of_metric * metric[2];
  }

  /// ε : ε
  template <class Number>
  KOKKOS_FORCEINLINE_FUNCTION static Number square_size(const ShellTensors<Number>& own,
                                                        const Number (&strain)[3]) {
    const Number inverse = 1.0 / own.determinant;
    const Number sum = trace(own.metric, strain) * inverse;
    const Number square =
        sum * sum - 2.0 * (strain[0] * strain[1] - strain[2] * strain[2]) * inverse;
    return square > 0.0 ? square : Number{};
  }

  bool varies_;  // Poisson's ratio
  double shear_share_;
};

}  // namespace dualdyn
