#pragma once

#include <memory>
#include <optional>

#include "tiles/law_kernels.hpp"

namespace dualdyn {

/// The law of one of a material's passes on a patch. The time is the StepPlace's; only the step
/// limit with bulk viscosity needs it. Throws InputError for a user's law that does not suit this
/// library.
std::shared_ptr<const LawKernels> stiffness_law(const MaterialField& material, const Patch& patch,
                                                StressPart part, double least_crossing_time = 0.0);

// The built-in laws. Each has a source file of its own, so that a change compiles only that one.

std::shared_ptr<const LawKernels> scalar_law(int dimension);

/// Without the ratio of Lamé's constants, it is stored at each point.
std::shared_ptr<const LawKernels> elastic_law(int dimension, std::optional<double> lame_over_shear);

std::shared_ptr<const LawKernels> st_venant_kirchhoff_law(int dimension);
std::shared_ptr<const LawKernels> neo_hookean_law(int dimension, bool has_lame);
std::shared_ptr<const LawKernels> plastic_law(const MaterialField& material);

/// The term λ div u of the elastic law alone.
std::shared_ptr<const LawKernels> linear_pressure_law(int dimension);

/// The pressure of a nonlinear solid.
std::shared_ptr<const LawKernels> pressure_law(int dimension, const BulkViscosity& viscosity,
                                               double least_crossing_time);

/// The law of the consistent mass.
std::shared_ptr<const LawKernels> inertia_law(int dimension, int components);

}  // namespace dualdyn
