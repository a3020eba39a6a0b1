#include "mass/schemes.hpp"

#include <utility>

#include "band/band_sweep.hpp"

namespace dualdyn {
namespace {

class DualMass final : public InverseMass {
 public:
  DualMass(const Space& space, Field diagonal, double factor) : diagonal_(std::move(diagonal)) {
    const KroneckerFactors duals = space.duals();
    KroneckerSum sum;
    for (int c = 0; c < space.components(); ++c)
      sum.add_diagonal_block(c, space.condense(duals, c), factor);
    sweep_ = make_band_sweep("dualdyn::dual_mass", sum);
  }

  void apply(const Field& momentum, const Field& velocity) override {
    sweep_->run({momentum.data(), velocity.data(), 1.0, false, diagonal_.data()});
  }

  void drift(double step, const Field& momentum, const Field& displacement,
             const VelocityProducts* products) override {
    SweepArguments arguments{momentum.data(), displacement.data(), step, true, diagonal_.data()};
    if (products != nullptr) {
      arguments.product_with_in = products->with_own;
      arguments.other = products->other.data();
      arguments.product_with_other = products->with_other;
    }
    sweep_->run(arguments);
  }

  Cost cost() const override { return sweep_->cost(diagonal_.size() > 0); }

 private:
  Field diagonal_;
  std::unique_ptr<BandSweep> sweep_;
};

}  // namespace

std::unique_ptr<InverseMass> make_dual_mass(const Space& space, const Field& diagonal,
                                            double factor) {
  return std::make_unique<DualMass>(space, diagonal, factor);
}

}  // namespace dualdyn
