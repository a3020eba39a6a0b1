#include "mass/schemes.hpp"

#include <utility>

#include "kronecker/band_product.hpp"
#include "mass/exchanged_mass.hpp"

namespace dualdyn {
namespace {

class BandedDualMass final : public InverseMass {
 public:
  BandedDualMass(std::unique_ptr<BandProduct> product, Field diagonal)
      : diagonal_(std::move(diagonal)), product_(std::move(product)) {}

  void apply(const Field& momentum, const Field& velocity) override {
    product_->run({momentum.data(), velocity.data(), 1.0, false, diagonal_.data()});
  }

  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) override {
    BandArguments arguments{momentum.data(), displacement.data(), step, true, diagonal_.data()};
    if (products != nullptr) {
      arguments.product_with_in = products->with_own;
      arguments.other = products->other.data();
      arguments.product_with_other = products->with_other;
    }
    product_->run(arguments);
  }

  Cost cost() const override { return product_->cost(diagonal_.size() > 0); }

 private:
  Field diagonal_;
  std::unique_ptr<BandProduct> product_;
};

}  // namespace

std::unique_ptr<InverseMass> make_dual_mass(const Executor& executor,
                                            const std::vector<KroneckerSum>& duals,
                                            const Field& diagonal) {
  return std::make_unique<BandedDualMass>(make_band_product(executor, "dualdyn::dual_mass", duals),
                                          diagonal);
}

std::unique_ptr<InverseMass> make_dual_mass(const Executor& executor, const Domain& domain,
                                            const Field& diagonal,
                                            const std::vector<double>& inertias, Supports supports,
                                            const Halo* halo) {
  std::vector<KroneckerSum> sums;
  for (const Space& space : domain.spaces()) {
    const KroneckerFactors duals = space.duals();
    KroneckerSum& sum = sums.emplace_back(space, space.components());
    for (int c = 0; c < space.components(); ++c) {
      sum.add_diagonal_block(
          c, space.owned_rows(supports == Supports::held ? space.condense(duals, c) : duals),
          inertias.empty() ? 1.0 : 1 / inertias[space.number()]);
    }
  }
  if (halo == nullptr) return make_dual_mass(executor, sums, diagonal);
  std::vector<std::array<std::vector<Box>, row_phases>> rows;
  for (const Space& space : domain.spaces()) rows.push_back(rows_by_phase(domain, space));
  std::array<std::unique_ptr<InverseMass>, row_phases> phases;
  for (int phase = 0; phase < row_phases; ++phase) {
    if (phase != rows_at_halo && domain.dimension() == 1) continue;
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i].rows = rows[i][phase];
    phases[phase] = make_dual_mass(executor, sums, diagonal);
  }
  return make_exchanged_mass(*halo, std::move(phases), Halo::SumAt::all_copies);
}

}  // namespace dualdyn
