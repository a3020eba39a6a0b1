#pragma once

#include <memory>
#include <vector>

#include "kronecker/band_product.hpp"
#include "system/system.hpp"

namespace dualdyn {

struct Lift {
  HostArray<double> shape;     ///< L
  HostArray<double> momentum;  ///< M L, in the scheme's mass
};

/// Extends values on the sides of a prescribed motion into the body: to the field that is zero at
/// all other supports, and has momentum only at supports. With the dual mass that is P λ, for the P
/// without supports and a λ at the supports alone, so it reaches only q control points deep.
/// The model and the system must outlive it.
class Lifting {
 public:
  Lifting(const Model& model, System& system);

  Lift lift(std::size_t motion, const VectorFunction& values);

 private:
  static constexpr int nobody = -2;
  static constexpr int plain_support = -1;

  struct Hold {
    int owner;
    Side side;
    std::array<bool, 3> components;
  };

  /// Who holds a component of a control point, and by which side.
  struct Claim {
    int owner = nobody;
    Side side;
    Index3 at{};
  };

  Claim claim_on(const Place& place, int component) const;

  /// Calls visit(component, point of a field, claim) for each entry that is held. For a point that
  /// is stored more than once, the last call counts.
  template <class Visit>
  void for_each_claim(const Visit& visit) const;

  HostArray<double> side_values(std::size_t motion, const VectorFunction& values) const;

  /// The part of a field that the supports and the slides prescribe. `out` may be `in`.
  void keep_held(const Field& in, const Field& out) const;
  void extend_with_duals(const Field& shape, const Field& momentum);

  const Model& model_;
  System& system_;
  const Domain& domain_;
  const FieldAlgebra& algebra_;
  std::vector<std::vector<Hold>> holds_;  // per patch, those with precedence first
  Field held_;                            // 1 at the supports
  std::unique_ptr<InverseMass> unsupported_;
  std::unique_ptr<BandProduct> gram_;  // with gram_scale_, close to the consistent mass
  Field gram_scale_;
  std::unique_ptr<Operator> consistent_;  // for schemes that come closer to it than the dual one
};

}  // namespace dualdyn
