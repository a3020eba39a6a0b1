#include "kronecker/band_product.hpp"

#include <algorithm>

#include "kronecker/band_plan.hpp"
#include "kronecker/gpu/band_team.hpp"

namespace dualdyn {
namespace {

/// The lists of a BandTeam, as they grow on the host.
struct BandLists {
  std::vector<BandProgram> programs;
  std::vector<std::vector<Box>> rows;  // per program
  std::vector<BandTeam::Input> inputs;
  std::vector<BandTeam::RowTerm> row_terms;
  std::vector<BandTeam::Line> lines;
  std::vector<BandTeam::Output> outputs;
  std::vector<double> matrices;
  std::vector<BandTeam::Tile> tiles;
  int scratch_size = 0;

  template <class List>
  static int count(const List& list) {
    return static_cast<int>(list.size());
  }

  Index add_matrix(const BandMatrix& matrix) {
    const auto begin = static_cast<Index>(matrices.size());
    for (int offset = -matrix.reach(); offset <= matrix.reach(); ++offset) {
      for (Index row = 0; row < matrix.size(); ++row) matrices.push_back(matrix(row, row + offset));
    }
    return begin;
  }

  /// Scratch memory is scarcer than arithmetic, so the plan's mixes are multiplied out.
  void add_line(const BandPlan& plan, const BandPlan::LineTerm& line,
                const std::array<std::vector<Index>, 3>& places) {
    const int first_mix = plan.slots - count(plan.mixes);
    const int begin = count(row_terms);
    for (const BandPlan::RowTerm& row : line.rows) {
      for (const auto& [factor, slot] : row.slot < first_mix ? BandPlan::Mix{{row.factor, row.slot}}
                                                             : plan.mixes[row.slot - first_mix])
        row_terms.push_back({factor, places[1][row.matrix], slot});
    }
    lines.push_back({places[0][line.matrix], {begin, count(row_terms)}});
  }

  void add_patch(const KroneckerSum& sum) {
    std::array<std::vector<Index>, 3> places;
    BandProgram program;
    program.offset = sum.offset;
    for (int d = 0; d < 3; ++d) {
      for (const BandMatrix& matrix : sum.matrices[d]) places[d].push_back(add_matrix(matrix));
      program.size[d] = static_cast<int>(sum.size()[d]);
      program.reach[d] = sum.reach(d);
    }
    for (const BandPlan& plan : plan_passes(sum)) {
      program.slots = 0;
      program.inputs[0] = count(inputs);
      program.lines[0] = count(lines);
      program.outputs[0] = count(outputs);
      for (const BandPlan::Input& input : plan.inputs) {
        BandTeam::Input entry{input.component, program.slots, 0, {}};
        for (const int matrix : input.matrices) entry.matrix[entry.slots++] = places[2][matrix];
        program.slots += entry.slots;
        inputs.push_back(entry);
      }
      for (const BandPlan::Output& output : plan.outputs) {
        const int begin = count(lines);
        for (const BandPlan::LineTerm& line : output.lines) add_line(plan, line, places);
        outputs.push_back({output.component, {begin, count(lines)}});
      }
      program.inputs[1] = count(inputs);
      program.lines[1] = count(lines);
      program.outputs[1] = count(outputs);
      programs.push_back(program);
      rows.push_back(sum.rows);
    }
  }

  static Index scratch_of(const BandProgram& program, const Index3& counts) {
    const auto tile = [&](int d) { return divide_up(program.size[d], counts[d]); };
    const auto halo = [&](int d) {
      return std::min<Index>(program.size[d], tile(d) + 2 * program.reach[d]);
    };
    return halo(0) * (program.slots * halo(1) + (program.lines[1] - program.lines[0]) * tile(1));
  }

  /// A plane of a tile has two points for each thread of a team, unless that does not fit.
  static Index3 count_columns(const BandProgram& program) {
    for (Index points = 2 * Executor::most_team_size;; points = points * 3 / 4) {
      const Index width =
          std::max({points / 8, std::min<Index>(points, 4), points / program.size[1]});
      Index3 counts{divide_up(program.size[0], width), 1, 1};
      counts[1] = divide_up(program.size[1], points / divide_up(program.size[0], counts[0]));
      if (points == 1 || scratch_of(program, counts) <= Executor::most_scratch_bytes / 8)
        return counts;
    }
  }

  /// Tiles of several planes find most of what they read in the first-level cache.
  void cut_into_tiles() {
    Index planes = 0;
    for (const BandProgram& program : programs)
      planes += product(count_columns(program)) * program.size[2];
    const Index depth = std::clamp<Index>(planes / 2000, 1, 16);
    for (int number = 0; number < count(programs); ++number) {
      const BandProgram& program = programs[number];
      Index3 counts = count_columns(program);
      counts[2] = divide_up(program.size[2], depth);
      scratch_size = std::max(scratch_size, static_cast<int>(scratch_of(program, counts)));
      for (const Box& box : rows[number]) add_tiles(number, box, counts);
    }
  }

  /// They are no larger than those that cut the whole patch into `whole_counts`.
  void add_tiles(int program, const Box& box, const Index3& whole_counts) {
    Index3 counts{};
    for (int d = 0; d < 3; ++d)
      counts[d] = divide_up(box.size()[d], divide_up(programs[program].size[d], whole_counts[d]));
    for_each_index(whole(counts), [&](const Index3& at) {
      const Box part = even_part(box.size(), counts, at);
      BandTeam::Tile tile{program, {}, {}};
      for (int d = 0; d < 3; ++d) {
        tile.begin[d] = static_cast<int>(box.begin[d] + part.begin[d]);
        tile.size[d] = static_cast<int>(part.size()[d]);
      }
      tiles.push_back(tile);
    });
  }
};

class TeamBandProduct final : public BandProduct {
 public:
  TeamBandProduct(const Executor& executor, const char* label,
                  const std::vector<KroneckerSum>& patches, const BandLists& lists)
      : BandProduct(patches),
        executor_(executor),
        label_(label),
        programs_(upload("dualdyn::band_programs", lists.programs)),
        inputs_(upload("dualdyn::band_inputs", lists.inputs)),
        row_terms_(upload("dualdyn::band_row_terms", lists.row_terms)),
        lines_(upload("dualdyn::band_lines", lists.lines)),
        outputs_(upload("dualdyn::band_outputs", lists.outputs)),
        matrices_(upload("dualdyn::band_matrices", lists.matrices)),
        tiles_(upload("dualdyn::band_tiles", lists.tiles)),
        components_(patches.front().components) {
    kernel_.programs = programs_;
    kernel_.inputs = inputs_;
    kernel_.row_terms = row_terms_;
    kernel_.lines = lines_;
    kernel_.outputs = outputs_;
    kernel_.matrices = matrices_;
    kernel_.tiles = tiles_;
    kernel_.field_points = patches.front().field_points;
    kernel_.scratch_size = lists.scratch_size;
  }

  void run(const BandArguments& arguments) override {
    const Index entries = kernel_.field_points * components_;
    const auto borrow = [](const double* data, Index size) {
      return Span<const double>(data, data == nullptr ? 0 : size);
    };
    const auto count = static_cast<Index>(tiles_.size());
    const auto terms =
        executor_.terms_for(count, {{arguments.product_with_in}, {arguments.product_with_other}});
    kernel_.in = borrow(arguments.in, entries);
    kernel_.out = Span<double>(arguments.out, entries);
    kernel_.diagonal = borrow(arguments.diagonal, kernel_.field_points);
    kernel_.other = borrow(arguments.other, entries);
    kernel_.scale = arguments.scale;
    kernel_.accumulate = arguments.accumulate;
    kernel_.products_with_in = terms[0];
    kernel_.products_with_other = terms[1];
    executor_.run_teams<5>(label_, count, scratch_bytes(), kernel_);
  }

  Cost cost(bool with_diagonal) const override {
    Cost cost = BandProduct::cost(with_diagonal);
    cost.teams = static_cast<Index>(tiles_.size());
    cost.scratch_bytes = scratch_bytes();
    return cost;
  }

 private:
  int scratch_bytes() const { return kernel_.scratch_size * static_cast<int>(sizeof(double)); }

  const Executor& executor_;
  const char* label_;
  Array<BandProgram> programs_;
  Array<BandTeam::Input> inputs_;
  Array<BandTeam::RowTerm> row_terms_;
  Array<BandTeam::Line> lines_;
  Array<BandTeam::Output> outputs_;
  Array<double> matrices_;
  Array<BandTeam::Tile> tiles_;
  int components_;
  BandTeam kernel_;
};

}  // namespace

std::unique_ptr<BandProduct> make_team_band_product(const Executor& executor, const char* label,
                                                    const std::vector<KroneckerSum>& patches) {
  BandLists lists;
  for (const KroneckerSum& sum : patches) lists.add_patch(sum);
  lists.cut_into_tiles();
  return std::make_unique<TeamBandProduct>(executor, label, patches, lists);
}

}  // namespace dualdyn
