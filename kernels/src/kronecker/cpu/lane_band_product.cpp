#include "kronecker/band_product.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "kronecker/cpu/line_product.hpp"
#include "kronecker/cpu/tile_product.hpp"

namespace dualdyn {
namespace band {
namespace {

static_assert(KroneckerSum::row_units[0] % width == 0 && KroneckerSum::row_units[1] == row_group);

/// Tiles have whole rows where they can, and a ring of planes near the size of the second-level
/// cache. Cuts across the planes repeat no arithmetic, so those make the tiles many.
std::vector<Box> cut_into_tiles(const Box& rows, Index all_points, Index components, bool coupled,
                                Index reach) {
  const Index3 size = rows.size();
  const Index3 units{divide_up(size[0], width), divide_up(size[1], row_group), size[2]};
  Index3 counts{divide_up(size[0], 256), 1, 1};
  const Index plane_points = coupled && reach <= 5 ? 3000 : 6000;
  counts[1] =
      divide_up(units[1], std::max<Index>(4, plane_points * counts[0] / size[0] / row_group));
  // A part of a patch gets its share of the tiles, so that they stay as large.
  const Index dofs = all_points * components;
  const Index wanted = divide_up(
      std::max(dofs / 80'000, std::min<Index>(16, dofs / 8000 * 2)) * rows.count(), all_points);
  counts[2] = std::clamp<Index>(divide_up(wanted, counts[0] * counts[1]), 1, divide_up(size[2], 4));
  // A cut across the rows repeats the first pass on the rows of the band, so wide bands keep more
  // together.
  counts[1] = std::max(counts[1], std::min(units[1] / (reach > 5 ? 2 * reach : 4),
                                           divide_up(wanted, counts[0] * counts[2])));
  std::vector<Box> tiles;
  for_each_index(whole(counts), [&](const Index3& at) {
    const Box part = even_part(units, counts, at);
    Box tile;
    for (int d = 0; d < 3; ++d) {
      const Index unit = d == 0 ? width : d == 1 ? row_group : 1;
      tile.begin[d] = rows.begin[d] + part.begin[d] * unit;
      tile.end[d] = std::min(rows.end[d], rows.begin[d] + part.end[d] * unit);
    }
    tiles.push_back(tile);
  });
  return tiles;
}

class TiledProduct final : public BandProduct {
 public:
  TiledProduct(const Executor& executor, const char* label,
               const std::vector<KroneckerSum>& patches)
      : BandProduct(patches),
        executor_(executor),
        label_(label),
        patches_(patches.begin(), patches.end()) {
    Index largest = 0;
    for (std::size_t i = 0; i < patches.size(); ++i) {
      const PatchPasses& patch = patches_[i];
      const std::size_t inputs = patch.plans.front().inputs.size();
      for (const Box& rows : patches[i].rows) {
        for (const Box& tile : cut_into_tiles(rows, product(patch.size),
                                              static_cast<Index>(patch.plans.size() * inputs),
                                              inputs > 1, patch.reach[1]))
          tasks_.push_back({&patch, tile});
      }
    }
    for (const Task& task : tasks_) {
      for (const BandPlan& plan : task.patch->plans)
        largest = std::max(largest, TileProduct(*task.patch, plan, task.tile).scratch_registers());
    }
    scratch_ = WorkerScratch<double>("dualdyn::band_scratch", largest * width);
  }

  void run(const BandArguments& arguments) override {
    run_tasks(executor_, label_, static_cast<Index>(tasks_.size()), arguments,
              [&](Index task, int worker, Products& products) {
                const PatchPasses& patch = *tasks_[task].patch;
                for (std::size_t plan = 0; plan < patch.plans.size(); ++plan) {
                  TileProduct(patch, patch.plans[plan], tasks_[task].tile)
                      .run(patch.tables[plan], arguments, scratch_.of(worker), products);
                }
              });
  }

 private:
  struct Task {
    const PatchPasses* patch;
    Box tile;
  };

  const Executor& executor_;
  const char* label_;
  std::vector<PatchPasses> patches_;
  std::vector<Task> tasks_;
  WorkerScratch<double> scratch_;
};

}  // namespace
}  // namespace band

std::unique_ptr<BandProduct> make_lane_band_product(const Executor& executor, const char* label,
                                                    const std::vector<KroneckerSum>& patches) {
  if (product(patches.front().size()) == patches.front().size()[0])
    return std::make_unique<band::LineProduct>(executor, label, patches);
  return std::make_unique<band::TiledProduct>(executor, label, patches);
}

}  // namespace dualdyn
