#pragma once

#include <stdexcept>

#include <dualdyn/field.hpp>

#include "operators/cost.hpp"

namespace dualdyn {

/// A matrix-free stiffness or mass matrix A, before supports.
///
/// Operators own working memory, so one object serves one call at a time. Input and output must
/// not overlap.
class Operator {
 public:
  virtual ~Operator() = default;

  /// out += scale · A in. Also stores inᵀ A in, unless `energy` is null.
  virtual void add(double scale, const Field& in, const Field& out, double* energy) = 0;

  virtual Cost cost() const { return {}; }
};

/// Asks an inverse mass for the products of the velocity with two momenta.
struct VelocityProducts {
  const Field& other;
  double* with_own;
  double* with_other;
};

/// The map P from momenta to velocities. Its rows and columns at fixed entries are zero.
class InverseMass {
 public:
  virtual ~InverseMass() = default;

  /// velocity = P momentum
  virtual void apply(const Field& momentum, const Field& velocity) = 0;

  /// Whether P K has real eigenvalues and a conserved energy by construction.
  virtual bool symmetric() const { return true; }

  /// Turns a velocity into P⁻¹ times it, in place. Only a P that is far from the inverse of the
  /// consistent mass on smooth fields, and so cannot start from their true momentum, has this.
  virtual void to_momentum(const Field& /*velocity*/) {
    throw std::logic_error("this mass has no inverse");
  }

  /// displacement += step · P momentum. `products` may be null.
  virtual void drift(double step, const Field& momentum, const Field& displacement,
                     const VelocityProducts* products) = 0;

  /// Of a drift.
  virtual Cost cost() const { return {}; }
};

}  // namespace dualdyn
