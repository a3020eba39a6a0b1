#include "tiles/quadrature_operator.hpp"

#include <algorithm>
#include <type_traits>
#include <typeindex>
#include <utility>

#include "fields/field_algebra.hpp"
#include "tiles/gpu/team_collect.hpp"
#include "tiles/gpu/team_stage.hpp"

namespace dualdyn {
namespace {

template <class Real>
class TeamOperator final : public Operator {
 public:
  TeamOperator(const Executor& executor, const std::vector<PatchIntegral>& patches)
      : executor_(executor) {
    const std::vector<PatchGrid> grids = sort_by_law(patches);
    TeamTiling tiling(grids, kinds_);
    std::vector<double> laws;
    for (std::size_t i = 0; i < grids.size(); ++i) {
      tiling.patches[i].law = static_cast<int>(laws.size());
      stages_[i]->append_bytes(laws);
      cost_ += stages_[i]->cost(*grids[i].space, grids[i].grid, {2, 1, 0}, sizeof(Real));
      cost_.scratch_bytes =
          std::max(cost_.scratch_bytes, stages_[i]->scratch_bytes(kinds_[i].order));
      if (i == 0 || kernel_of(*stages_[i], grids[i]) != kernel_of(*stages_[i - 1], grids[i - 1]))
        launches_.push_back({stages_[i].get(), kinds_[i].order, tiling.patches[i].first_tile, 0});
      const int* counts = tiling.patches[i].segments;
      launches_.back().tiles += Index{counts[0]} * counts[1] * counts[2];
    }
    const Space& any = *grids.front().space;
    arguments_.tiles = {keep(patches_, "dualdyn::team_patches", tiling.patches),
                        keep(tiles_, "dualdyn::team_tiles", tiling.tiles),
                        keep(segments_, "dualdyn::team_segments", tiling.segments),
                        keep(links_, "dualdyn::team_links", tiling.links),
                        keep(tables_, "dualdyn::team_tables", rounded(tiling.tables)),
                        any.field_points()};
    arguments_.laws = keep(laws_, "dualdyn::team_laws", laws);
    arguments_.point_data = point_data_ = to_device(prepare_points(grids, tiling));
    arguments_.weights = weights_ = to_device(all_weights(grids));
    arguments_.tile_sums = tile_sums_ =
        FieldAlgebra(executor, tiling.sums_size, 1).allocate("dualdyn::tile_sums");
    collect_.tiles = arguments_.tiles;
    collect_.tasks = keep(tasks_, "dualdyn::team_tasks", collect_tasks(grids));
    collect_.covers = keep(covers_, "dualdyn::team_covers", tiling.covers);
    collect_.tile_sums = tile_sums_;
    collect_.weights = weights_;
    collect_.components = any.components();
    cost_.teams = static_cast<Index>(tiling.tiles.size());
    if constexpr (std::is_same_v<Real, double>) find_variables(grids, tiling);
  }

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    add_in_step(scale, in, out, readings, {});
  }

  void add_in_step(double scale, const Field& in, const Field& out, const Readings& readings,
                   const Increment& increment) override {
    arguments_.increment = increment;
    run(scale, 0.0, in, out, readings);
  }

  void add_with_mass(double scale, double gain, const Field& in, const Field& out) override {
    arguments_.increment = {};
    run(scale, gain, in, out, {});
  }

  void list_variables(std::vector<InternalVariables>& all) const override {
    all.insert(all.end(), variables_.begin(), variables_.end());
  }

  Cost cost() const override { return cost_; }

 private:
  using Collect = TeamCollect<Real>;

  void run(double scale, double mass_gain, const Field& in, const Field& out,
           const Readings& readings) {
    arguments_.mass_gain = mass_gain;
    arguments_.in = collect_.in = in;
    for (const Launch& launch : launches_) {
      const Readings asked = launch.stage->shape().linear ? Readings{} : readings;
      const auto terms = executor_.terms_for(
          launch.tiles, {{asked.energy},
                         {asked.inversion, true},
                         {asked.stiffening, true},
                         {launch.stage->shape().variables > 0 ? asked.dissipated : nullptr}});
      arguments_.first_tile = launch.first_tile;
      arguments_.energies = terms[0];
      arguments_.inversions = terms[1];
      arguments_.stiffenings = terms[2];
      arguments_.dissipations = terms[3];
      launch.stage->launch(executor_, launch.order, launch.tiles, arguments_);
    }
    const auto count = static_cast<Index>(tasks_.size());
    collect_.scale = scale;
    collect_.out = out;
    collect_.energies = executor_.terms_for(count, readings.energy);
    executor_.run_teams<128, 6>("dualdyn::team_collect", count, collect_);
  }

  struct Launch {
    const TeamStage<Real>* stage;
    int order;
    Index first_tile;
    Index tiles;
  };

  /// Its law and its compiled order.
  static std::pair<std::type_index, int> kernel_of(const TeamStage<Real>& stage,
                                                   const PatchGrid& part) {
    const BasisTables& basis = part.grid.basis;
    return {typeid(stage),
            stage.compiled_order(std::max({basis[0].order, basis[1].order, basis[2].order}))};
  }

  static std::vector<BasisEntry<Real>> rounded(const std::vector<BasisEntry<double>>& entries) {
    std::vector<BasisEntry<Real>> own;
    own.reserve(entries.size());
    for (const BasisEntry<double>& entry : entries)
      own.push_back({{static_cast<Real>(entry.at[0]), static_cast<Real>(entry.at[1])}});
    return own;
  }

  template <class T>
  static Span<const T> keep(Array<T>& owner, const char* label, const std::vector<T>& values) {
    return owner = upload(label, values);
  }

  /// Makes the stages, and returns the patches in their order: each kernel's together.
  std::vector<PatchGrid> sort_by_law(const std::vector<PatchIntegral>& patches) {
    std::vector<std::unique_ptr<TeamStage<Real>>> stages;
    stages.reserve(patches.size());
    for (const PatchIntegral& part : patches) stages.push_back(part.law->team_stage(Real{}));
    std::vector<PatchGrid> sorted;
    for (std::size_t first = 0; first < stages.size(); ++first) {
      if (!stages[first]) continue;
      const auto kernel = kernel_of(*stages[first], patches[first]);
      for (std::size_t i = first; i < stages.size(); ++i) {
        if (!stages[i] || kernel_of(*stages[i], patches[i]) != kernel) continue;
        const auto& mass_law = patches[i].mass_law;
        kinds_.push_back({stages[i]->shape(), kernel.second, mass_law != nullptr});
        mass_stages_.push_back(mass_law ? mass_law->team_stage(double{}) : nullptr);
        stages_.push_back(std::move(stages[i]));
        sorted.push_back(patches[i]);
      }
    }
    return sorted;
  }

  /// Of one of the numbers of a point, among those of its tile.
  static Index place_in_tile(const Box& points, int per_point, const Index3& at, int number) {
    const Index plane = points.size()[0] * points.size()[1];
    return points.offset(at) + ((at[2] - points.begin[2]) * (per_point - 1) + number) * plane;
  }

  void find_variables(const std::vector<PatchGrid>& grids, const TeamTiling& tiling) {
    for (std::size_t i = 0; i < grids.size(); ++i) {
      const PointStage::Shape shape = stages_[i]->shape();
      if (shape.variables == 0) continue;
      const TeamPatch& patch = tiling.patches[i];
      const Index3 counts{patch.segments[0], patch.segments[1], patch.segments[2]};
      std::vector<std::pair<Box, Index>> tiles;  // with the begin of their data
      for (Index tile = patch.first_tile; tile < patch.first_tile + product(counts); ++tile)
        tiles.emplace_back(tiling.points_of(tiling.tiles[tile]), tiling.tiles[tile].data);
      const auto place = [tiles, counts, shape, per_point = shape.data(*grids[i].space)](
                             const Index3& at, int variable) {
        Index tile = 0;
        for (int d = 0; d < 3; ++d) {
          const Index stride = strides(counts)[d];
          tile += stride * find_part(counts[d], at[d], [&](Index part) {
                    return tiles[part * stride].first.begin[d];
                  });
        }
        return tiles[tile].second + place_in_tile(tiles[tile].first, per_point, at,
                                                  shape.law_data - shape.variables + variable);
      };
      variables_.push_back({grids[i].space, grids[i].grid, shape.variables, point_data_, place});
    }
  }

  HostArray<Real> prepare_points(const std::vector<PatchGrid>& grids,
                                 const TeamTiling& tiling) const {
    HostArray<Real> numbers = allocate_on_host<Real>("dualdyn::point_data", tiling.data_size);
    const auto count = static_cast<Index>(tiling.tiles.size());
    for_each_host_task("dualdyn::prepare_points", count, [&](Index number, int) {
      const TeamTile& tile = tiling.tiles[number];
      const PatchGrid& part = grids[tile.patch];
      const Box points = tiling.points_of(tile);
      const Index plane = points.size()[0] * points.size()[1];
      const int per_point =
          stages_[tile.patch]->shape().data(*part.space) + tiling.patches[tile.patch].mass_data;
      const auto store = [&](const Index3& at, const double* data) {
        const Index first = place_in_tile(points, per_point, at, 0);
        for (int n = 0; n < per_point; ++n)
          numbers(tile.data + first + n * plane) = static_cast<Real>(data[n]);
      };
      stages_[tile.patch]->prepare_box(*part.space, part.grid, points, {0, 1, 2}, store,
                                       mass_stages_[tile.patch].get());
    });
    return numbers;
  }

  static HostArray<double> all_weights(const std::vector<PatchGrid>& grids) {
    const bool any = std::any_of(grids.begin(), grids.end(),
                                 [](const PatchGrid& part) { return part.space->rational(); });
    HostArray<double> all =
        zeros_on_host("dualdyn::weights", any ? grids.front().space->field_points() : 0, 1);
    for (const PatchGrid& part : grids) {
      const std::vector<double>& own = part.space->weights();
      if (!own.empty()) std::copy(own.begin(), own.end(), all.data() + part.space->offset());
    }
    return all;
  }

  static std::vector<typename Collect::Task> collect_tasks(const std::vector<PatchGrid>& grids) {
    std::vector<typename Collect::Task> tasks;
    for (std::size_t patch = 0; patch < grids.size(); ++patch) {
      const Space& space = *grids[patch].space;
      for (Index begin = 0; begin < space.points(); begin += Collect::points_per_task) {
        const Index3 at = unflatten(begin, space.size());
        const Index count = std::min(space.points() - begin, Index{Collect::points_per_task});
        tasks.push_back({static_cast<int>(patch), static_cast<int>(count), {at[0], at[1], at[2]}});
      }
    }
    return tasks;
  }

  const Executor& executor_;
  std::vector<std::unique_ptr<TeamStage<Real>>> stages_;
  std::vector<std::unique_ptr<PointStage>> mass_stages_;
  std::vector<TeamTiling::Kind> kinds_;
  std::vector<Launch> launches_;
  std::vector<InternalVariables> variables_;
  Cost cost_;
  TeamArguments<Real> arguments_;
  Collect collect_;
  // What those two borrow.
  Array<TeamPatch> patches_;
  Array<TeamTile> tiles_;
  Array<Segment> segments_;
  Array<Cover> covers_;
  Array<int> links_;
  Array<BasisEntry<Real>> tables_;
  Array<double> laws_;
  Array<Real> point_data_;
  Array<double> weights_;
  Array<double> tile_sums_;
  Array<typename Collect::Task> tasks_;
};

}  // namespace

std::unique_ptr<Operator> make_team_operator(const Executor& executor,
                                             const std::vector<PatchIntegral>& patches,
                                             Precision precision) {
  if (precision == Precision::single_precision)
    return std::make_unique<TeamOperator<float>>(executor, patches);
  return std::make_unique<TeamOperator<double>>(executor, patches);
}

}  // namespace dualdyn
