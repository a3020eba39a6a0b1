#pragma once

#include "material.hpp"

// What the tuned and the reference kernel share of plasticity and bulk viscosity: the meaning of
// the internal variables, which checkpoints store, and the checks of the input.

namespace dualdyn {

/// The internal variables of a plastic solid.
struct PlasticVariables {
  enum {
    strain,    ///< the equivalent plastic strain
    work,      ///< per undeformed volume
    strength,  ///< the flow stress at a low rate
    /// From here on, a multiple of the inverse of the plastic right Cauchy-Green tensor, less I:
    /// its lower triangle by rows, and in 2D then the entry zz. A bar has its plastic strain, with
    /// the sign.
    metric
  };

  static constexpr int count(int dimension) {
    return metric + (dimension == 3 ? 6 : dimension == 2 ? 4 : 1);
  }
};

/// The internal variables of a plastic shell: those of each layer from below, and then the two
/// curvatures that hinges added in the last step. A layer begins as the PlasticVariables do.
struct ShellVariables {
  /// The plastic strain of a layer: (xx + yy) / 2, (xx - yy) / 2 and xy, with x along u.
  enum { plastic_strain = PlasticVariables::metric, per_layer = plastic_strain + 3 };

  static int count(const Material& material) {
    return is_plastic(material) ? per_layer * material.thickness_points + 2 : 0;
  }
};

/// Those of the pass of the pressure. All but the first are in units of the P-wave modulus.
struct PressureVariables {
  enum {
    log_volume,
    viscous_stress,
    dissipated,
    lasting_pressure,  ///< its running mean
    highest_pressure,  ///< the largest magnitude of that so far
    count
  };

  /// That mean is over this many times that a P wave takes to cross the element.
  static constexpr double crossings = 30.0;
};

/// The most rows of Plasticity::curve.
inline constexpr int most_curve_rows = 1000;

/// Johnson and Cook's temperature after some plastic work per volume.
inline double temperature_after(const JohnsonCook& constants, double density, double work) {
  return constants.temperature.value_or(constants.reference_temperature) +
         constants.heat_share * work / (density * constants.specific_heat);
}

/// The flow stress at a low rate, straight from its definition.
double static_strength(const MaterialField& material, double yield_stress, double strain,
                       double work);

/// One of the internal variables of a material's first pass, before any strain.
double initial_variable(const MaterialField& material, const Point& position, int variable);

/// Throws InputError for a plasticity, a bulk viscosity or a selective integration that makes no
/// sense, or that does not suit the material.
void check_inelasticity(const MaterialField& material, int dimension);

}  // namespace dualdyn
