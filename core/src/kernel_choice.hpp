#pragma once

#include <dualdyn/error.hpp>
#include <dualdyn/model.hpp>

#include "geometry.hpp"
#include "material.hpp"

// The model must be valid.

namespace dualdyn {

/// Whether a patch's consistent mass is one Kronecker product, and its balanced diagonal one
/// number.
inline bool has_uniform_mass(const Model& model, int patch) {
  return model.scheme.kernel != Kernel::reference && material_of(model, patch).uniform_inertia() &&
         is_affine(model.patches[patch]);
}

/// Whether the scheme corrects exact duals for a curved mass, and any patch has one.
inline bool has_curved_correction(const Model& model) {
  if (model.scheme.mass != Mass::inverse_gram || model.scheme.corrections == 0) return false;
  for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch) {
    if (!has_uniform_mass(model, patch)) return true;
  }
  return false;
}

/// How a patch's internal force is found, in either schedule: tile, kronecker or reference.
inline Kernel force_path(const Model& model, int patch) {
  const MaterialField material = material_of(model, patch);
  // In 1D any stiffness is a band matrix.
  const bool separable = material.linear() && material.law() == nullptr && !material.selective() &&
                         !material.is_shell() &&
                         (model.patches[patch].dimension() == 1 ||
                          (material.uniform_moduli() && is_affine(model.patches[patch])));
  const Kernel asked = model.scheme.kernel;
  if (asked == Kernel::kronecker && !separable) {
    throw InputError("scheme.kernel",
                     "\"kronecker\" needs affine B-spline patches of a linear material with "
                     "constant moduli and no selective integration; use \"auto\"");
  }
  if (asked != Kernel::automatic && asked != Kernel::team) return asked;
  return separable ? Kernel::kronecker : Kernel::tile;
}

/// That of the tile path. Nonlinear solids lose too many digits of their energy in floats.
inline Precision force_precision(const Model& model) {
  const auto is_selective = [](const Material& own) { return own.selective_integration == true; };
  return is_linear(model) && !has_own_law(model) && !is_shell(model) &&
                 std::none_of(model.materials.begin(), model.materials.end(), is_selective)
             ? model.scheme.precision
             : Precision::double_precision;
}

}  // namespace dualdyn
