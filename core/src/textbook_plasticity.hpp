#pragma once

#include "plasticity.hpp"

// The laws with history as a textbook has them, for the reference kernel. Each takes the internal
// variables of the last step to those after a step of this length.

namespace dualdyn {

/// Per undeformed volume.
struct InelasticResponse : FiniteResponse {
  double dissipated = 0.0;  ///< so far
};

/// The first pass of a plastic solid.
InelasticResponse plastic_response(const MaterialField& material, double yield_stress,
                                   const Matrix3& gradient, double step, double* variables);

/// What the pass of the pressure needs of a point.
struct PressureConstants {
  double modulus;
  double p_wave_modulus;
  double crossing_time;  ///< of a P wave through the undeformed element
};

/// `squeeze` bounds the square of the factor by which the element has become thinner.
InelasticResponse pressure_response(const PressureConstants& constants,
                                    const BulkViscosity& viscosity, const Matrix3& gradient,
                                    double squeeze, double step, double* variables);

}  // namespace dualdyn
