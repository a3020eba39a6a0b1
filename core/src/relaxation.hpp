#pragma once

#include <vector>

#include "material.hpp"

namespace dualdyn {

inline constexpr int most_solids = 8;

/// An attenuating material as springs side by side: one alone, and several that are each in series
/// with a dashpot. Those are the arms of the standard linear solids.
struct Relaxation {
  /// Shares of the material's own moduli.
  struct Spring {
    double p_wave = 1.0;
    double shear = 1.0;
  };
  struct Arm {
    double time;  ///< in which its force relaxes
    Spring spring;
  };

  Spring relaxed;
  std::vector<Arm> arms;
  /// Bounds the stiffness of all springs together, over that of the material's own moduli.
  double stiffening = 1.0;
  /// The most by which Q differs in the band from what was asked for, as a share of that.
  double misfit = 0.0;
};

/// The number of solids, without the cost of a fit. Where the fit chooses it, it may be one off.
double estimated_solids(const Attenuation& attenuation);

/// Whether P and S waves lose differently.
bool has_two_losses(const MaterialField& material);

/// Throws InputError for numbers that make no sense anywhere in the body.
void check_attenuation(const MaterialField& material);

/// That of the model's material of this number. Throws InputError if it would give energy to
/// compression.
Relaxation find_relaxation(const Model& model, int material);

}  // namespace dualdyn
