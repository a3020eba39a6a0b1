#include <algorithm>
#include <cstring>
#include <map>
#include <string>
#include <utility>

#include "shells/elastic_section.hpp"
#include "shells/plastic_section.hpp"
#include "shells/shell_interior.hpp"
#include "shells/team_shell.hpp"
#if !DUALDYN_SEPARATE_MEMORY
#include "shells/lane_shell.hpp"
#endif

namespace dualdyn {
namespace {

/// The patches with one kind of section, whose tiles follow each other and take one launch.
class ShellPass {
 public:
  virtual ~ShellPass() = default;

  /// Returns false for a material of another kind.
  virtual bool add_part(const PatchGrid& grid, std::vector<ShellPart>& parts) = 0;

  virtual void set_up(const std::vector<ShellPart>& parts, const ShellTiling& tiling,
                      double* data) = 0;
  virtual void run(ShellLaunch launch, const Total (&totals)[ShellLaunch::term_count]) const = 0;
  virtual int flops() const = 0;
};

template <class Section>
class SectionPass final : public ShellPass {
 public:
  SectionPass(const Executor& executor, MaterialModel model) : executor_(executor), model_(model) {}

  bool add_part(const PatchGrid& grid, std::vector<ShellPart>& parts) override {
    const MaterialField& material = grid.space->material();
    if (material.model() != model_) return false;
    const auto [known, is_new] = numbers_.emplace(material.key(), sections_.size());
    if (is_new) sections_.emplace_back(material);
    parts_.push_back(parts.size());
    parts.push_back({grid, known->second, shell_point_numbers(material, grid.space->rational())});
    return true;
  }

  void set_up(const std::vector<ShellPart>& parts, const ShellTiling& tiling,
              double* data) override {
    if (parts_.empty()) return;
    first_tile_ = tiling.cuts[parts_.front()].first_tile;
    tiles_ = tiling.cuts[parts_.back()].end_tile - first_tile_;
    std::vector<SurfaceGrid> surfaces;
    std::vector<std::size_t> owners;  // of the tiles, among these parts
    for (const std::size_t part : parts_) {
      owners.resize(tiling.cuts[part].end_tile - first_tile_, surfaces.size());
      surfaces.emplace_back(*parts[part].space, parts[part].grid);
    }
    for_each_host_task("dualdyn::shell_data", tiles_, [&](Index task, int) {
      const std::size_t part = parts_[owners[task]];
      prepare_tile(parts[part], surfaces[owners[task]], tiling, tiling.tiles[first_tile_ + task],
                   tiling.cuts[part].first_row, data);
    });
    std::vector<double> bytes(sections_.size() * sizeof(Section) / sizeof(double));
    std::memcpy(bytes.data(), sections_.data(), sections_.size() * sizeof(Section));
    on_device_ = upload("dualdyn::shell_sections", bytes);
#if !DUALDYN_SEPARATE_MEMORY
    Index most = 0;
    for (Index i = first_tile_; i < first_tile_ + tiles_ && !executor_.teams(); ++i)
      most = std::max(most, LaneShell<Section, true>::scratch_size(tiling.tiles[i]));
    scratch_ = {"dualdyn::shell_scratch", most};
#endif
  }

  void run(ShellLaunch launch, const Total (&totals)[ShellLaunch::term_count]) const override {
    if (tiles_ == 0) return;
    const auto terms = executor_.terms_for(tiles_, totals);
    std::copy(terms.begin(), terms.end(), launch.terms);
    launch.first_tile = first_tile_;
#if !DUALDYN_SEPARATE_MEMORY
    if (!executor_.teams()) {
      return executor_.for_each_task("dualdyn::shell_force", tiles_, [&](Index task, int worker) {
        const ShellTile& tile = launch.tiles(first_tile_ + task);
        const Section& section = sections_[tile.section];
        double* scratch = scratch_.of(worker);
        launch.report(task, tile.weights < 0
                                ? LaneShell<Section, false>(launch, section, tile, scratch).run()
                                : LaneShell<Section, true>(launch, section, tile, scratch).run());
      });
    }
#endif
    using Kernel = TeamShell<Section>;
    executor_.run_teams<Kernel::threads, 3, sizeof(typename Kernel::Scratch)>(
        "dualdyn::shell_force", tiles_,
        Kernel{launch, reinterpret_cast<const Section*>(on_device_.data())});
  }

  int flops() const override {
    return (Section::linear ? 230 : 270) + Section::flops;
  }

 private:
  /// Lanes beyond a segment repeat its last point, with no weight.
  void prepare_tile(const ShellPart& part, const SurfaceGrid& surface, const ShellTiling& tiling,
                    const ShellTile& tile, Index first_row, double* data) const {
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): each thread calls its own copy
    const MaterialField material = part.space->material();
    std::vector<double> numbers(tile.numbers);
    for_each_index(whole({tiling.width, tile.rows, tile.segments}), [&](const Index3& place) {
      const auto [lane, row, number] = place;
      const ShellSegment& segment = tiling.segments[tile.first_segment + number];
      const Index3 at{segment.first_point + std::min<Index>(lane, segment.points - 1),
                      tile.first_row - first_row + row, 0};
      prepare_shell_point(sections_[tile.section], material, surface.point(at),
                          lane < segment.points ? part.grid.weight(at) : 0.0, tile.weights >= 0,
                          numbers.data());
      double* first = data + tile.data + (number * tile.rows + row) * tiling.width * tile.numbers;
      for (int n = 0; n < tile.numbers; ++n) first[n * tiling.width + lane] = numbers[n];
    });
  }

  const Executor& executor_;
  MaterialModel model_;
  std::map<std::string, int> numbers_;  // of the sections, by their materials' keys
  std::vector<Section> sections_;
  Array<double> on_device_;  // their bytes
  std::vector<std::size_t> parts_;
  Index first_tile_ = 0;
  Index tiles_ = 0;
  WorkerScratch<double> scratch_;
};

/// Small models get smaller tiles, so that threads have enough of them to share.
ShellTileSizes shell_tile_sizes([[maybe_unused]] const Executor& executor,
                                [[maybe_unused]] const std::vector<PatchGrid>& grids) {
#if !DUALDYN_SEPARATE_MEMORY
  if (!executor.teams()) {
    Index points = 0;
    for (const PatchGrid& own : grids) points += product(own.grid.size());
    ShellTileSizes sizes = lane_shell_sizes;
    if (points < 64'000) sizes.segments /= 2;
    if (points < 32'000) sizes.rows /= 2;
    if (points < 4'000) sizes.segments /= 2;
    return sizes;
  }
#endif
  return team_shell_sizes;
}

class ShellTiles final : public ShellInterior {
 public:
  ShellTiles(const Executor& executor, const std::vector<PatchGrid>& grids)
      : executor_(executor),
        passes_{
            std::make_unique<SectionPass<ElasticSection<true>>>(executor, MaterialModel::elastic),
            std::make_unique<SectionPass<ElasticSection<false>>>(
                executor, MaterialModel::st_venant_kirchhoff),
            std::make_unique<SectionPass<PlasticSection>>(executor, MaterialModel::plastic)},
        parts_(parts_by_pass(grids)),
        tiling_(parts_, shell_tile_sizes(executor, grids)),
        lift_of_(tiling_.chunks, -1) {
    const HostArray<double> data =
        allocate_on_host<double>("dualdyn::shell_data", tiling_.data_size);
    for (const auto& pass : passes_) pass->set_up(parts_, tiling_, data.data());
    launch_.data = data_ = to_device(data);
    launch_.tiles = tiles_ = upload("dualdyn::shell_tiles", tiling_.tiles);
    launch_.segments = segments_ = upload("dualdyn::shell_segments", tiling_.segments);
    launch_.rows = rows_ = upload("dualdyn::shell_rows", tiling_.rows);
    launch_.overlaps = overlaps_ = upload("dualdyn::shell_overlaps", tiling_.overlaps);
    launch_.tables = tables_ = upload("dualdyn::shell_tables", std::exchange(tiling_.tables, {}));
    launch_.weights = weights_ =
        upload("dualdyn::shell_weights", std::exchange(tiling_.weights, {}));
    launch_.sums = sums_ = allocate_untouched<double>("dualdyn::shell_sums", tiling_.sums_size);
    if (!grids.empty()) launch_.field_points = grids.front().space->field_points();
  }

  Index place_lift(const Space& space, const Index3& at, int entry) override {
    const ShellTiling::Place place = tiling_.place(part_of_.at(&space), at);
    int& own = lift_of_[place.chunk];
    if (own < 0) own = lifted_chunks_++;
    return (Index{own} * LiftEntries::count + entry) * tiling_.width + place.lane;
  }

  Array<double> make_lifts() override {
    launch_.lift_of = lift_places_ =
        upload("dualdyn::shell_lift_places", std::exchange(lift_of_, {}));
    launch_.lifts = lifts_ =
        upload("dualdyn::shell_lifts",
               std::vector<double>(Index{lifted_chunks_} * LiftEntries::count * tiling_.width));
    return lifts_;
  }

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    add_in_step(scale, in, out, readings, {});
  }

  void add_in_step(double scale, const Field& in, const Field& out, const Readings& readings,
                   const Increment& increment) override {
    launch_.in = in;
    launch_.out = out;
    launch_.scale = scale;
    launch_.request = {increment, readings.energy != nullptr, readings.stiffening != nullptr};
    const Total totals[] = {{readings.energy},
                            {readings.dissipated},
                            {readings.stiffening, true},
                            {readings.inversion, true}};
    for (const auto& pass : passes_) pass->run(launch_, totals);
    if (overlaps_.size() > 0)
      executor_.run("dualdyn::shell_collect", static_cast<Index>(tiles_.size()),
                    ShellCollection{launch_});
  }

  void list_variables(std::vector<InternalVariables>& all) const override {
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const MaterialField& material = parts_[i].space->material();
      const int count = ShellVariables::count(material.given());
      const int first = shell_point_numbers(material, false) - count;
      if (count == 0) continue;
      all.push_back({parts_[i].space, parts_[i].grid, count, data_,
                     [this, i, first](const Index3& at, int variable) {
                       return tiling_.place(i, at).data + (first + variable) * tiling_.width;
                     }});
    }
  }

  Cost cost() const override { return cost_; }

 private:
  std::vector<ShellPart> parts_by_pass(const std::vector<PatchGrid>& grids) {
    std::vector<ShellPart> parts;
    for (const auto& pass : passes_) {
      for (const PatchGrid& own : grids) {
        if (!pass->add_part(own, parts)) continue;
        const Space& space = *own.space;
        part_of_[&space] = parts.size() - 1;
        const auto points = static_cast<double>(product(own.grid.size()));
        const auto lines = static_cast<double>(own.grid.size()[0] * space.size()[1]);
        const double jets = space.rational() ? Derivative::count : Derivative::value;
        cost_.flops +=
            12 * (3 * lines * own.grid.basis[0].order + jets * points * own.grid.basis[1].order) +
            points * (pass->flops() + (space.rational() ? 60 : 0));
        cost_.bytes +=
            sizeof(double) * (points * parts.back().numbers +
                              static_cast<double>(3 * space.dofs() + space.weights().size()));
      }
    }
    return parts;
  }

  const Executor& executor_;
  std::unique_ptr<ShellPass> passes_[3];
  std::map<const Space*, std::size_t> part_of_;
  Cost cost_;
  std::vector<ShellPart> parts_;
  ShellTiling tiling_;
  std::vector<int> lift_of_;
  int lifted_chunks_ = 0;

  ShellLaunch launch_;
  // What that borrows.
  Array<ShellTile> tiles_;
  Array<ShellSegment> segments_;
  Array<ShellRow> rows_;
  Array<ShellOverlap> overlaps_;
  Array<double> tables_;
  Array<double> weights_;
  Array<double> data_;
  Array<double> sums_;
  Array<int> lift_places_;
  Array<double> lifts_;
};

}  // namespace

std::unique_ptr<ShellInterior> make_shell_tiles(const Executor& executor,
                                                const std::vector<PatchGrid>& grids) {
  return std::make_unique<ShellTiles>(executor, grids);
}

int shell_point_numbers(const MaterialField& material, bool rational) {
  return surface_numbers + (rational ? Derivative::value : 0) +
         (is_plastic(material.given()) ? PlasticSection(material).numbers()
                                       : ElasticSection<true>(material).numbers());
}

}  // namespace dualdyn
