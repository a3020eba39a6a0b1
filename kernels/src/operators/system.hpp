#pragma once

#include <memory>

#include <dualdyn/properties.hpp>

#include "operators/operator.hpp"
#include "runtime/field_algebra.hpp"
#include "space.hpp"

namespace dualdyn {

/// The operators of a model, in the kernels that its scheme asks for.
class System {
 public:
  explicit System(const Model& model);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  const Space& space() const { return space_; }
  const FieldAlgebra& algebra() const { return algebra_; }

  /// One per control point. Found on first use: a uniform mass can do without them.
  const Field& row_sum_masses() const;
  InverseMass& inverse_mass() { return inverse_mass_ ? *inverse_mass_ : dual_mass(); }

  /// The balanced dual mass, which is the preconditioner whatever the scheme. Built on first use.
  InverseMass& dual_mass();

  /// Built on first use, so that projections can come and go before it takes its memory.
  Operator& stiffness();

  Kernel kernel() const { return kernel_; }

  /// With degree + 1 Gauss points.
  std::unique_ptr<Operator> make_consistent_mass() const;

  /// The L2 projection, weighted by the density, onto the fields that obey the supports.
  Field project(const VectorFunction& function, const std::string& key);

  /// The momentum from which the scheme starts with this velocity.
  Field momentum_of(const VectorFunction& velocity, const std::string& key);

  /// Finds the highest frequency on first use. The critical step is that of central differences.
  const Properties& properties();

 private:
  /// Null for the plain dual mass.
  std::unique_ptr<InverseMass> make_inverse_mass();

  Scheme scheme_;
  Space space_;
  FieldAlgebra algebra_;
  Kernel kernel_;
  bool uniform_mass_;
  mutable Field masses_;
  std::unique_ptr<InverseMass> dual_mass_;
  std::unique_ptr<InverseMass> inverse_mass_;
  std::unique_ptr<Operator> stiffness_;
  Properties properties_;
};

}  // namespace dualdyn
