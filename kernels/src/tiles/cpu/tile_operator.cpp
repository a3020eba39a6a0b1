#include "tiles/quadrature_operator.hpp"

#include <algorithm>
#include <type_traits>

#include "tiles/cpu/patch_tiles.hpp"

namespace dualdyn {
namespace {

template <class Real, int Fields>
class TileOperator final : public Operator {
 public:
  TileOperator(const Executor& executor, const std::vector<PatchIntegral>& patches)
      : executor_(executor) {
    std::vector<std::vector<const PatchIntegral*>> groups;
    for (const PatchIntegral& part : patches) {
      if (groups.empty() || groups.back().front()->space != part.space) groups.emplace_back();
      groups.back().push_back(&part);
    }
    patches_.reserve(groups.size());
    Index largest = 0;
    for (const std::vector<const PatchIntegral*>& parts : groups) {
      const Tiles& tiles = patches_.emplace_back(parts);
      for (Index tile = 0; tile < tiles.count(); ++tile)
        tasks_.push_back({patches_.size() - 1, tile});
      largest = std::max(largest, tiles.scratch_size());
      shares_points_ = shares_points_ || tiles.count() > 1;
      for (std::size_t i = 0; i < parts.size(); ++i) note_pass(*parts[i], tiles.passes()[i]);
    }
    for_each_host_task("dualdyn::prepare_points", count(), [&](Index task, int) {
      const auto [patch, tile] = tasks_[task];
      for (std::size_t i = 0; i < groups[patch].size(); ++i)
        patches_[patch].passes()[i].prepare(*groups[patch][i], tile);
    });
    scratch_ = WorkerScratch<Real>("dualdyn::tile_scratch", largest);
  }

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    add_in_step(scale, in, out, readings, {});
  }

  void add_in_step(double scale, const Field& in, const Field& out, const Readings& readings,
                   const Increment& increment) override {
    const auto terms =
        executor_.terms_for(count(), {{readings.energy},
                                      {readings.inversion, true},
                                      {readings.stiffening, true},
                                      {variables_.empty() ? nullptr : readings.dissipated},
                                      {has_viscous_loss_ ? readings.viscous_loss : nullptr}});
    const char* label = Fields == 2 ? "dualdyn::tile_force" : "dualdyn::tile_mass";
    executor_.for_each_task(label, count(), [&](Index task, int worker) {
      const TileReadings found = patches_[tasks_[task].patch].apply(
          tasks_[task].tile, scale, in.data(), out.data(), scratch_.of(worker),
          readings.energy != nullptr || readings.stiffening != nullptr, increment);
      const std::array values{found.energy, found.inversion, found.stiffening, found.dissipated,
                              found.viscous_loss};
      for (std::size_t i = 0; i < terms.size(); ++i) {
        if (terms[i] != nullptr) terms[i][task] = values[i];
      }
    });
    if (!shares_points_) return;
    executor_.for_each_task("dualdyn::tile_collect", count(), [&](Index task, int) {
      patches_[tasks_[task].patch].collect(tasks_[task].tile, out.data());
    });
  }

  void list_variables(std::vector<InternalVariables>& all) const override {
    all.insert(all.end(), variables_.begin(), variables_.end());
  }

  Cost cost() const override { return cost_; }

 private:
  using Tiles = PatchTiles<Real, Fields>;
  struct Task {
    std::size_t patch;
    Index tile;
  };

  Index count() const { return static_cast<Index>(tasks_.size()); }

  void note_pass(const PatchIntegral& part, const PencilPass<Real, Fields>& pass) {
    cost_ += pass.cost(part);
    if constexpr (std::is_same_v<Real, double>) {
      if (part.law->variables == 0) return;
      variables_.push_back(pass.variables(part));
      has_viscous_loss_ = has_viscous_loss_ || part.grid.is_second;
    }
  }

  const Executor& executor_;
  std::vector<Tiles> patches_;
  std::vector<Task> tasks_;
  std::vector<InternalVariables> variables_;
  bool shares_points_ = false;
  bool has_viscous_loss_ = false;
  Cost cost_;
  WorkerScratch<Real> scratch_;
};

}  // namespace

std::unique_ptr<Operator> make_tile_operator(const Executor& executor,
                                             const std::vector<PatchIntegral>& patches,
                                             Precision precision) {
  if (!patches.front().law->shape.uses_gradient)
    return std::make_unique<TileOperator<double, 1>>(executor, patches);
  if (precision == Precision::single_precision)
    return std::make_unique<TileOperator<float, 2>>(executor, patches);
  return std::make_unique<TileOperator<double, 2>>(executor, patches);
}

}  // namespace dualdyn
