#include "kronecker/band_product.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "kronecker/gpu/band_team.hpp"
#include "runtime/compiled_sizes.hpp"

namespace dualdyn {
namespace {

using Reaches = CompiledSizes<2, 3, 4, 6, 8>;

/// The place of a value in a list, to which it is added if it is new.
int place_in(std::vector<int>& list, int value) {
  if (std::count(list.begin(), list.end(), value) == 0) list.push_back(value);
  return static_cast<int>(std::find(list.begin(), list.end(), value) - list.begin());
}

/// The lists of a BandTeam, as they grow on the host.
struct BandLists {
  using Terms = std::vector<KroneckerSum::Term>;

  explicit BandLists(const std::vector<KroneckerSum>& patches) {
    for (const KroneckerSum& sum : patches) {
      reach = Reaches::serving(std::max({reach, sum.reach(0), sum.reach(1), sum.reach(2)}));
      layered = layered || sum.dimension() == 3;
    }
    std::vector<std::pair<const KroneckerSum*, Terms>> parts;
    for (const KroneckerSum& sum : patches) {
      const auto couples = [](const KroneckerSum::Term& term) { return term.in != term.out; };
      const bool coupled = std::any_of(sum.terms.begin(), sum.terms.end(), couples);
      std::map<int, Terms> by_component;
      for (const KroneckerSum::Term& term : sum.terms)
        by_component[coupled ? 0 : term.out].push_back(term);
      for (const auto& part : by_component) {
        parts.emplace_back(&sum, part.second);
        single_terms = single_terms && part.second.size() == 1;
      }
    }
    for (const auto& part : parts) add_program(*part.first, part.second);
    cut_into_tiles();
  }

  /// In the layout that BandPair describes.
  void add_matrices(const std::vector<BandMatrix>& all, const std::vector<int>& used, int d,
                    double factor) {
    const bool staged_whole = d == 1 || (d == 0 && layered);
    const std::size_t count =
        staged_whole || single_terms ? used.size() : BandProgram::most_matrices;
    const Index3 beyond{2 * BandTile::width, BandTile::height, reach + 1};
    for (Index row = 0; row < all.front().size() + beyond[d]; ++row) {
      for (std::size_t n = 0; n < count; ++n) {
        const BandMatrix& matrix = all[used[n % used.size()]];
        const auto entry = [&](int k) {
          return factor *
                 (d < 2 ? matrix(row, row - row % 2 - reach + k) : matrix(row - reach + k, row));
        };
        for (int k = 0; k < 2 * reach + 2; k += 2) matrices.push_back({{entry(k), entry(k + 1)}});
      }
    }
  }

  void add_program(const KroneckerSum& sum, Terms own) {
    check_team_patch_size(product(sum.size()));
    BandProgram program;
    program.offset = sum.offset;
    for (int d = 0; d < 3; ++d) program.size[d] = static_cast<int>(sum.size()[d]);
    if (!layered) {
      for (KroneckerSum::Term& term : own)
        term.factor *= sum.matrices[2][std::exchange(term.matrix[2], 0)](0, 0);
    }
    const int last = layered ? 2 : 1;
    for (int d = 0; d <= last; ++d) {
      std::vector<int> used;
      for (KroneckerSum::Term& term : own) term.matrix[d] = place_in(used, term.matrix[d]);
      program.matrices[d] = static_cast<int>(used.size());
      program.tables[d] = static_cast<Index>(matrices.size());
      add_matrices(sum.matrices[d], used, d, d == last && single_terms ? own.front().factor : 1.0);
    }
    std::stable_sort(own.begin(), own.end(),
                     [](const auto& a, const auto& b) { return a.matrix[2] < b.matrix[2]; });
    std::vector<int> inputs;
    std::vector<int> outputs;
    for (const KroneckerSum::Term& term : own) {
      place_in(inputs, term.in);
      program.output[place_in(outputs, term.out)] = term.out;
    }
    program.outputs = static_cast<int>(outputs.size());
    for (const int input : inputs)
      add_tasks(own, input, outputs, input * sum.field_points + sum.offset, program);
    programs.push_back(program);
    rows.push_back(sum.rows);
  }

  void add_tasks(const Terms& all, int input, const std::vector<int>& outputs, Index entry,
                 BandProgram& program) {
    const int number = program.inputs++;
    std::vector<int> slots;
    for (std::size_t group = 0; group < 3; ++group) {
      BandProgram::Task task{entry, static_cast<int>(terms.size()), 0, -1};
      for (const KroneckerSum::Term& term : all) {
        if (group >= outputs.size() || term.in != input || term.out != outputs[group]) continue;
        task.terms += 1 << 4 * term.matrix[2];
        terms.push_back({term.factor, place_in(slots, term.matrix[1]), term.matrix[0]});
      }
      program.tasks[2 * group][number] = program.tasks[2 * group + 1][number] = task;
    }
    for (std::size_t slot = 0; slot < slots.size(); ++slot)
      program.tasks[slot][number].matrix_y = static_cast<short>(slots[slot]);
    groups = std::max(
        {groups, static_cast<int>(outputs.size()), static_cast<int>(slots.size() + 1) / 2});
  }

  /// A tile repeats the passes in x and y for the planes around it. So tiles are as deep as they
  /// can be while there are threads for a large GPU.
  void cut_into_tiles() {
    Index planes = 0;
    for (const BandProgram& program : programs)
      planes += divide_up(program.size[0], BandTile::width) *
                divide_up(program.size[1], BandTile::height) * program.size[2];
    const Index depth = std::clamp<Index>(planes * groups / 1000, 8, 64);
    const Index3 size{BandTile::width * (layered ? 1 : depth / 2 * 2), BandTile::height, depth};
    for (int number = 0; number < static_cast<int>(programs.size()); ++number) {
      for (const Box& box : rows[number]) add_tiles(number, box, size);
    }
  }

  void add_tiles(int program, const Box& box, Index3 size) {
    if (box.empty()) return;
    size[2] = divide_up(box.size()[2], divide_up(box.size()[2], size[2]));
    Index3 counts{};
    for (int d = 0; d < 3; ++d) counts[d] = divide_up(box.size()[d], size[d]);
    for_each_index(whole(counts), [&](const Index3& at) {
      BandTile tile{program, {}, {}};
      for (int d = 0; d < 3; ++d) {
        tile.begin[d] = static_cast<int>(box.begin[d] + at[d] * size[d]);
        tile.size[d] = static_cast<int>(std::min(size[d], box.end[d] - tile.begin[d]));
      }
      tiles.push_back(tile);
    });
  }

  int reach = 0;
  bool layered = false;
  int groups = 1;
  bool single_terms = true;
  std::vector<BandProgram> programs;
  std::vector<std::vector<Box>> rows;  // per program
  std::vector<BandTerm> terms;
  std::vector<BandPair> matrices;
  std::vector<BandTile> tiles;
};

class TeamBandProduct final : public BandProduct {
 public:
  TeamBandProduct(const Executor& executor, const char* label,
                  const std::vector<KroneckerSum>& patches, const BandLists& lists)
      : BandProduct(patches),
        executor_(executor),
        label_(label),
        programs_(upload("dualdyn::band_programs", lists.programs)),
        terms_(upload("dualdyn::band_terms", lists.terms)),
        matrices_(upload("dualdyn::band_matrices", lists.matrices)),
        tiles_(upload("dualdyn::band_tiles", lists.tiles)),
        components_(patches.front().components),
        reach_(lists.reach),
        layered_(lists.layered),
        single_terms_(lists.single_terms) {
    kernel_.programs = programs_;
    kernel_.terms = terms_;
    kernel_.matrices = matrices_;
    kernel_.tiles = tiles_;
    kernel_.field_points = patches.front().field_points;
    kernel_.groups = lists.groups;
  }

  void run(const BandArguments& arguments) override {
    if (!single_terms_ && (arguments.diagonal != nullptr ||
                           arguments.product_with_other != nullptr || !arguments.accumulate))
      throw std::logic_error(
          "a band product of several terms must accumulate, with no diagonal or second product");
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
    with_kernel(arguments.diagonal != nullptr, [&](auto kernel) {
      using Work = typename decltype(kernel)::Work;
      kernel.arguments = kernel_;
      executor_.run_teams<Work::most_threads,
                          (Work::pairs > 4 || Work::scaled ? 256 : 384) / Work::most_threads,
                          sizeof(typename Work::Scratch)>(label_, count, kernel,
                                                          kernel_.groups * Work::group_threads);
    });
  }

  Cost cost(bool with_diagonal) const override {
    Cost cost = BandProduct::cost(with_diagonal);
    cost.teams = static_cast<Index>(tiles_.size());
    with_kernel(with_diagonal, [&](auto kernel) {
      cost.scratch_bytes = sizeof(typename decltype(kernel)::Work::Scratch);
    });
    return cost;
  }

 private:
  template <class Action>
  void with_kernel(bool with_diagonal, const Action& action) const {
    Reaches::choose(reach_, [&](auto own) {
      if (layered_) return choose_kind<decltype(own)::value, true>(with_diagonal, action);
      choose_kind<decltype(own)::value, false>(with_diagonal, action);
    });
  }

  template <int Reach, bool Layered, class Action>
  void choose_kind(bool with_diagonal, const Action& action) const {
    if (with_diagonal) return action(BandTeam<Reach, Layered, BandKind::scaled>());
    if (single_terms_) return action(BandTeam<Reach, Layered, BandKind::single>());
    action(BandTeam<Reach, Layered, BandKind::sum>());
  }

  const Executor& executor_;
  const char* label_;
  Array<BandProgram> programs_;
  Array<BandTerm> terms_;
  Array<BandPair> matrices_;
  Array<BandTile> tiles_;
  int components_;
  int reach_;
  bool layered_;
  bool single_terms_;
  BandTeamArguments kernel_;
};

}  // namespace

std::unique_ptr<BandProduct> make_team_band_product(const Executor& executor, const char* label,
                                                    const std::vector<KroneckerSum>& patches) {
  return std::make_unique<TeamBandProduct>(executor, label, patches, BandLists(patches));
}

}  // namespace dualdyn
