#include "band/band_sweep.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "band/line_sweep.hpp"
#include "band/tile_sweep.hpp"

namespace dualdyn {
namespace band {
namespace {

/// Tiles have whole rows where they can, and a ring of planes near the size of the second-level
/// cache. Cuts across the planes repeat no arithmetic, so those make the tiles many.
std::vector<Box> cut_into_tiles(const Index3& size, Index components, bool coupled) {
  const Index3 units{divide_up(size[0], width), divide_up(size[1], row_group), size[2]};
  Index3 counts{divide_up(size[0], 256), 1, 1};
  const Index plane_points = coupled ? 3000 : 6000;
  counts[1] =
      divide_up(units[1], std::max<Index>(4, plane_points * counts[0] / size[0] / row_group));
  const Index dofs = product(size) * components;
  const Index wanted = std::max(dofs / 80'000, std::min<Index>(16, dofs / 8000 * 2));
  counts[2] = std::clamp<Index>(divide_up(wanted, counts[0] * counts[1]), 1, divide_up(size[2], 4));
  counts[1] = std::max(counts[1], std::min(units[1] / 4, divide_up(wanted, counts[0] * counts[2])));
  std::vector<Box> tiles;
  for_each_index(whole(counts), [&](const Index3& at) {
    const Box part = even_part(units, counts, at);
    tiles.push_back(intersection(whole(size),
                                 {{part.begin[0] * width, part.begin[1] * row_group, part.begin[2]},
                                  {part.end[0] * width, part.end[1] * row_group, part.end[2]}}));
  });
  return tiles;
}

class TiledSweep final : public BandSweep {
 public:
  TiledSweep(std::string label, const KroneckerSum& sum)
      : label_(std::move(label)),
        size_(sum.size()),
        reach_{sum.reach(0), sum.reach(1), sum.reach(2)},
        passes_{Passes::for_reach(sum.reach(0)), Passes::for_reach(sum.reach(1)),
                Passes::for_reach(sum.reach(2))},
        plans_(plan_passes(sum)),
        tiles_(cut_into_tiles(size_,
                              static_cast<Index>(plans_.size() * plans_.front().inputs.size()),
                              plans_.front().inputs.size() > 1)),
        products_(tiles_.size()) {
    Index largest = 0;
    for (const BandPlan& plan : plans_) {
      tables_.emplace_back(sum, plan);
      for (const Box& tile : tiles_)
        largest =
            std::max(largest, TileSweep(size_, reach_, passes_, plan, tile).scratch_registers());
    }
    scratch_ = WorkerScratch<double>("dualdyn::band_scratch", largest * width);
  }

  void run(const SweepArguments& arguments) override {
    for_each_task(label_, static_cast<Index>(tiles_.size()), [&](Index tile, int worker) {
      Products products{};
      for (std::size_t plan = 0; plan < plans_.size(); ++plan) {
        TileSweep(size_, reach_, passes_, plans_[plan], tiles_[tile])
            .run(tables_[plan], arguments, scratch_.of(worker), products);
      }
      products_[tile] = products;
    });
    deliver_products(arguments, products_);
  }

  Cost cost(bool with_diagonal) const override {
    const auto pass = [&](int d, std::size_t count) {
      return size_[d] == 1 ? 0.0 : static_cast<double>(2 * count * (2 * reach_[d] + 1));
    };
    Cost cost{0.0, with_diagonal ? 8.0 : 0.0};
    for (std::size_t i = 0; i < plans_.size(); ++i) {
      const BandPlan& plan = plans_[i];
      const auto components = static_cast<double>(plan.outputs.size());
      cost.flops += pass(2, plan.slots - plan.mixes.size()) + pass(1, tables_[i].rows.size()) +
                    pass(0, tables_[i].lines.size()) + components * (with_diagonal ? 4 : 2);
      for (const BandPlan::Mix& mix : plan.mixes) cost.flops += 2 * static_cast<double>(mix.size());
      cost.bytes += 24 * components;
    }
    const auto points = static_cast<double>(product(size_));
    return {points * cost.flops, points * cost.bytes};
  }

 private:
  std::string label_;
  Index3 size_;
  Index3 reach_;
  std::array<Passes, 3> passes_;
  std::vector<BandPlan> plans_;
  std::vector<Tables> tables_;
  std::vector<Box> tiles_;
  std::vector<Products> products_;
  WorkerScratch<double> scratch_;
};

}  // namespace
}  // namespace band

std::unique_ptr<BandSweep> make_band_sweep(const std::string& label, const KroneckerSum& sum) {
  if (product(sum.size()) == sum.size()[0]) {
    return std::make_unique<band::LineSweep>(label, sum.matrices[0].front(),
                                             sum.terms.front().factor);
  }
  return std::make_unique<band::TiledSweep>(label, sum);
}

}  // namespace dualdyn
