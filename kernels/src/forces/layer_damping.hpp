#pragma once

#include <memory>

#include "domain.hpp"
#include "forces/force.hpp"
#include "kronecker/band_product.hpp"

namespace dualdyn {

/// The force -C v of the absorbing layers, with the C of LayerFactors. It takes one band product,
/// on the rows of the layers alone.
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
  std::unique_ptr<BandProduct> product_;  // null if this rank has no rows of a layer
};

}  // namespace dualdyn
