#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "algebra/lanczos.hpp"
#include "algebra/operator.hpp"
#include "kronecker/kronecker_lines.hpp"

namespace dualdyn {

class Halo;

/// The part C = θ (M - M̃) of the consistent mass M that exact duals miss on curved patches.
///
/// They invert M̃ = G / (d d), for the Gram matrix G and the balanced diagonal d. M and G have the
/// same rule and no end masses, and d is balanced for them, so C 1 = 0. P - P C P is then closer to
/// M⁻¹ by an order. The share θ is 1 unless that would come near to being indefinite.
class CurvedMass {
 public:
  using MassMaker = std::function<std::unique_ptr<Operator>()>;

  /// `make_mass` gives M on the `spaces`, which are this rank's curved ones. `diagonal` is that d,
  /// `inverse` is P, and `work` is a field that each call overwrites. `inverse` is only used here.
  CurvedMass(const FieldAlgebra& algebra, const Domain& domain,
             const std::vector<const Space*>& spaces, MassMaker make_mass, const Field& diagonal,
             Field work, InverseMass& inverse);

  /// M, which is built when it is first needed.
  const std::shared_ptr<Operator>& consistent() const;

  /// Frees M's point data, for a caller that has them elsewhere.
  void release_consistent() { mass_.reset(); }

  double share() const { return share_; }

  /// The least and the largest eigenvalue of P C, with a margin for their estimate.
  const EigenvalueRange& range() const { return range_; }

  /// out += scale · C in
  void add(double scale, const Field& in, const Field& out) const;

  /// The same without M, for a caller that has added θ M.
  void add_gram_part(double scale, const Field& in, const Field& out) const;

 private:
  MassMaker make_mass_;
  mutable std::shared_ptr<Operator> mass_;
  KroneckerLines gram_;
  Field in_diagonal_;   // 1 / d
  Field out_diagonal_;  // the same with zeros at the ghosts
  Field work_;
  double share_ = 1.0;
  EigenvalueRange range_;
};

}  // namespace dualdyn
