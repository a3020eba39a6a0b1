#pragma once

#include <vector>

#include <dualdyn/field.hpp>

#include "algebra/cost.hpp"
#include "algebra/internal_variables.hpp"

namespace dualdyn {

/// What an operator can find out on its way. Each is a slot on the device that
/// Executor::finish_sums completes, or null.
struct Readings {
  double* energy = nullptr;  ///< gains inᵀ A in, or twice the energy that a nonlinear solid stores
  /// Rises to 1 + the number of a quadrature point at which det F <= 0; see PointNumbering.
  double* inversion = nullptr;
  /// Rises to the largest square of a wave speed, over that of the undeformed solid.
  double* stiffening = nullptr;

  /// These two go with `energy`. They gain all that the laws with history have dissipated so far,
  /// and the pass of the pressure has its own.
  double* dissipated = nullptr;
  double* viscous_loss = nullptr;
};

/// A matrix-free mass or internal force A, before supports.
///
/// Operators own working memory, so one object serves one call at a time. Input and output must
/// not overlap. The executor and the spaces that they are made with must outlive them.
class Operator {
 public:
  virtual ~Operator() = default;

  /// out += scale · A(in)
  virtual void add(double scale, const Field& in, const Field& out, const Readings& readings) = 0;

  /// out += scale · (A + gain · M) in, where M is the consistent mass of those patches for which a
  /// stiffness was made to hold it, and zero on all others.
  virtual void add_with_mass(double scale, double /*gain*/, const Field& in, const Field& out) {
    add(scale, in, out, {});
  }

  /// As `add`, for laws with history. That takes the Increment's defaults.
  virtual void add_in_step(double scale, const Field& in, const Field& out,
                           const Readings& readings, const Increment& /*increment*/) {
    add(scale, in, out, readings);
  }

  /// Appends those of its laws with history.
  virtual void list_variables(std::vector<InternalVariables>& /*all*/) const {}

  virtual Cost cost() const { return {}; }
};

/// Asks an inverse mass to add the products of the velocity with two momenta to slots on the
/// device. Either slot may be null.
struct VelocityProducts {
  const Field& other;
  double* with_own;
  double* with_other;
};

/// The map P from momenta to velocities. Its rows and columns at fixed entries are zero.
///
/// It may move the momentum of a shared control point between its copies, and change a fixed one's.
class InverseMass {
 public:
  virtual ~InverseMass() = default;

  /// velocity = P momentum
  virtual void apply(const Field& momentum, const Field& velocity) = 0;

  /// Whether P K has real eigenvalues and a conserved energy by construction.
  virtual bool symmetric() const { return true; }

  /// displacement += step · P momentum. `products` may be null.
  virtual void add(double step, const Field& momentum, const Field& displacement,
                   const VelocityProducts* products) = 0;

  /// The cost of one call of `add`.
  virtual Cost cost() const { return {}; }
};

}  // namespace dualdyn
