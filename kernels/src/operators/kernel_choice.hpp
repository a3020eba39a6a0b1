#pragma once

#include <dualdyn/error.hpp>
#include <dualdyn/model.hpp>

#include "geometry.hpp"
#include "material.hpp"

namespace dualdyn {

/// Whether the consistent mass is one Kronecker product, and the balanced diagonal one number.
inline bool has_uniform_mass(const Model& model) {
  const Material& material = model.materials.front();
  return model.scheme.kernel != Kernel::reference && material.density.constant() &&
         material.area.constant() && is_affine(model.patches.front());
}

/// The kernel of the internal force. The model must be valid.
inline Kernel choose_kernel(const Model& model) {
  const Patch& patch = model.patches.front();
  // In 1D any stiffness is a band matrix.
  const bool separable =
      patch.dimension() == 1 ||
      (is_affine(patch) &&
       MaterialField(model.materials.front(), patch.dimension()).uniform_moduli());
  if (model.scheme.kernel == Kernel::kronecker && !separable) {
    throw InputError(
        "scheme.kernel",
        "\"kronecker\" needs an affine B-spline patch and constant moduli; use \"auto\"");
  }
  if (model.scheme.kernel != Kernel::automatic) return model.scheme.kernel;
  return separable ? Kernel::kronecker : Kernel::tile;
}

}  // namespace dualdyn
