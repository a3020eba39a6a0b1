#pragma once

#include <vector>

#include "domain.hpp"
#include "forces/force.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// Lysmer and Kuhlemeyer's absorbing sides: the force -C v, with C = ∫ Z R R over them, for the
/// impedance tensor Z.
///
/// On each side C is taken as L G Lᵀ, with G the Gram matrix of the B-splines along it and L Lᵀ the
/// mean of Z and the area element at each control point. A lumped C would be simpler, but beside
/// the dual mass it would shorten the step about 30 times for each direction along the side.
class Dashpots final : public Force {
 public:
  Dashpots(const Executor& executor, const Domain& domain, const std::vector<Side>& sides);

  const std::vector<Side>& sides() const { return sides_; }

  void add(const ForceState& state, const double* time_factors, double scale, const Field& out,
           const ForceSums& sums) override;
  void add_power(const Field& velocity, const PowerSums& power) const override;

  /// Also keeps gain · C in, for `add_power`.
  void add_tangent(double scale, double gain, const Field& in, const Field& out,
                   double* energy) override;

  /// A control point on one side.
  struct Slot {
    Index point;
    Index rows[2];      ///< where its rows of the two factors of G begin
    int counts[2];      ///< and their lengths
    Index first;        ///< the slot at which both begin
    Index pitch;        ///< from one row of slots to the next
    double root[3][3];  ///< L
  };

  struct Kernel;

 private:
  void launch(Kernel kernel, double* power) const;

  const Executor& executor_;
  std::vector<Side> sides_;
  Index field_points_;
  int components_;
  Array<Slot> slots_;
  Array<double> grams_;
  Array<Index> starts_;    // per distinct point, into by_point_
  Array<Index> by_point_;  // the slots
  Array<double> scaled_;   // per slot: Lᵀ v
  Array<double> forces_;   // per distinct point
};

}  // namespace dualdyn
