#include "kronecker/band_product.hpp"

#include "kronecker/band_plan.hpp"

namespace dualdyn {

BandProduct::BandProduct(const std::vector<KroneckerSum>& patches) {
  for (const KroneckerSum& sum : patches) {
    const auto pass = [&](int d) {
      return sum.size()[d] == 1 ? 0.0 : 2.0 * (2 * sum.reach(d) + 1);
    };
    const auto points = static_cast<double>(product(sum.size()));
    for (const BandPlan& plan : plan_passes(sum)) {
      double flops = pass(2) * static_cast<double>(plan.slots - plan.mixes.size());
      for (const BandPlan::Mix& mix : plan.mixes) flops += 2 * static_cast<double>(mix.size());
      for (const BandPlan::Output& output : plan.outputs) {
        for (const BandPlan::LineTerm& line : output.lines)
          flops += pass(0) + pass(1) * static_cast<double>(line.rows.size());
        cost_ += {2 * points, 24 * points};
        diagonal_cost_.flops += 2 * points;
      }
      cost_.flops += flops * points;
    }
    // A bar's matrix is as large as its fields.
    if (product(sum.size()) == sum.size()[0]) cost_.bytes += 4 * pass(0) * points;
    diagonal_cost_.bytes += 8 * points;
  }
}

Cost BandProduct::cost(bool with_diagonal) const {
  Cost cost = cost_;
  return with_diagonal ? cost += diagonal_cost_ : cost;
}

std::unique_ptr<BandProduct> make_band_product(const Executor& executor, const char* label,
                                               const std::vector<KroneckerSum>& patches) {
  if constexpr (!separate_memory) {
    if (!executor.teams()) return make_lane_band_product(executor, label, patches);
  }
  return make_team_band_product(executor, label, patches);
}

std::unique_ptr<BandProduct> make_slab_product(const Executor& executor, const char* label,
                                               const std::vector<KroneckerSum>& patches) {
  if constexpr (!separate_memory) {
    if (!executor.teams()) return make_lane_slab_product(executor, label, patches);
  }
  return make_team_band_product(executor, label, patches);
}

}  // namespace dualdyn
