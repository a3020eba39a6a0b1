#pragma once

#include <array>
#include <deque>
#include <optional>
#include <string>

#include "domain.hpp"
#include "fields/sparse_vector.hpp"
#include "forces/force.hpp"
#include "forces/time_factor.hpp"
#include "runtime/communicator.hpp"

namespace dualdyn {

/// The forces F(t) of a load that moves, which are then multiplied by its time factor g. It does
/// for F what StepMeans does for g: in a step that its two ends do not represent, F g is integrated
/// adaptively.
///
/// All ranks must make the same calls. The domain and the ranks must outlive it.
class MovingMeans {
 public:
  MovingMeans(const Domain& domain, const Communicator& ranks, Load load, std::string key,
              TimeFactor factor)
      : domain_(domain),
        ranks_(ranks),
        load_(std::move(load)),
        key_(std::move(key)),
        factor_(std::move(factor)) {}

  const TimeFactor& factor() const { return factor_; }

  /// Throws InputError at t = 0 if they are not finite, and NumericalError later.
  SparseVector at(double time) const;

  /// What gives the load its impulse: a sample of F, or a mean of F g.
  struct Forces {
    SparseVector values;
    bool with_factor = false;
  };
  Forces in_step(const ForceState& state);

 private:
  /// Products of the forces with fixed random signs. They measure a difference much as a norm does,
  /// and do not depend on how the ranks share the body.
  using Signature = std::array<double, 8>;

  struct Instant {
    double time;
    Signature signature;
  };
  struct Piece;

  /// The integrals of (1 - s) F g and of s F g, as s runs from 0 to 1 over a step.
  struct Shares {
    SparseVector first;
    SparseVector second;
  };
  struct Step {
    double from;
    double to;
    std::optional<Shares> shares;  ///< nothing if the samples serve
  };

  const SparseVector& sample(double time);
  Instant instant(double time);
  Piece judge(const Instant& first, const Instant& last);
  Shares integrate(double from, double to);
  std::optional<Shares> shares(double from, double to);

  const Domain& domain_;
  const Communicator& ranks_;
  Load load_;
  std::string key_;
  TimeFactor factor_;
  // The latest few, with the newest first.
  std::deque<std::pair<double, SparseVector>> samples_;
  std::deque<Step> steps_;
};

}  // namespace dualdyn
