#pragma once

#include <memory>
#include <vector>

#include "domain.hpp"
#include "forces/force.hpp"
#include "kronecker/band_product.hpp"

namespace dualdyn {

/// The force -C v of the absorbing layers, with the C of LayerFactors. It takes a band product for
/// each direction, on the rows of its layers alone.
class LayerDamping final : public Force {
 public:
  LayerDamping(const Executor& executor, const Domain& domain);

  /// C is symmetric, so the power of the last force with this velocity is that of this force with
  /// the earlier velocity. It is reported here, a step late, and no force is stored.
  void add(const ForceState& state, const double* time_factors, double scale, const Field& out,
           const ForceSums& sums) override;

  void add_tangent(double scale, double gain, const Field& in, const Field& out,
                   double* energy) override;

 private:
  const Executor& executor_;
  // Of the directions in which this rank has rows of a layer.
  std::vector<std::unique_ptr<BandProduct>> products_;
};

}  // namespace dualdyn
