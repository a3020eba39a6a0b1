#pragma once

#include <vector>

#include <dualdyn/model.hpp>

// The moment of a reaction about the origin is its work in a unit rotation of the support. On a
// nonlinear body the arm is the moved position X + Σ g(t) U, which gives a rotation for each term.

namespace dualdyn {

/// The components of a moment: 3 in space, the one about z in a plane, and else none.
int moment_axes(const Model& model);

/// Whether it can be found so. The clamp of a shell acts inside its internal force. And the arms of
/// a nonlinear body are known only where the support holds all components.
bool has_moment(const Model& model, const PrescribedMotion& motion);

/// The rotation of an arm about each of those axes.
std::vector<VectorFunction> rotations_of(const VectorFunction& arm);

/// X, by component.
VectorFunction position_arm(int components);

}  // namespace dualdyn
