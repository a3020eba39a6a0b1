#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>

#include "kronecker/gpu/line_team.hpp"
#include "runtime/compiled_sizes.hpp"

namespace dualdyn {
namespace {

/// End masses widen the corners of a matrix to 2 p + 1. The sweeps wait for memory and not for
/// arithmetic, so all rows get that reach.
using SweepReaches = CompiledSizes<3, 7, 13, 17>;
static_assert(2 * max_degree + 1 == 17);

int reach_of(const std::vector<LineProgram>& programs) {
  int reach = 0;
  for (const LineProgram& program : programs) {
    for (const RowUpdate& update : program.updates) {
      if (update.count > 0)
        reach = std::max(
            {reach, update.row - update.begin, update.begin + update.count - 1 - update.row});
    }
  }
  return SweepReaches::serving(reach);
}

/// In the layout of LineTeamArguments, for lines of this size.
void append_sweeps(const LineProgram& program, Index size, int reach,
                   std::vector<Pack<double, 2>>& table) {
  const std::size_t begin = table.size();
  const int pairs = (reach + 1) / 2;
  table.resize(begin + 2 * size * pairs);
  for (Index row = 0; row < 2 * size; ++row) table[begin + row * pairs].at[0] = 1.0;
  const double* factor = program.factors.data();
  for (std::size_t n = 0; n < program.updates.size(); ++n) {
    const RowUpdate& update = program.updates[n];
    const bool last = n >= program.first_sweep;
    const Index turn = program.solves != last ? update.row : size - 1 - update.row;
    Pack<double, 2>* row = &table[begin + ((last ? size : 0) + turn) * pairs];
    row->at[0] = *factor++;
    for (int k = update.begin; k < update.begin + update.count; ++k) {
      const int distance = std::abs(k - update.row);
      row[distance / 2].at[distance % 2] = *factor++;
    }
  }
}

class TeamLinePasses final : public LinePasses {
 public:
  TeamLinePasses(const Executor& executor, const char* label, const std::vector<LineBox>& boxes,
                 const std::vector<LineProgram>& programs, int dimension)
      : executor_(executor),
        label_(label),
        reach_(reach_of(programs)),
        solves_(!programs.empty() && programs.front().solves) {
    std::vector<Pack<double, 2>> factors;
    std::map<std::pair<int, Index>, Index> places;  // by program and size
    for (int d = 0; d < dimension; ++d) {
      std::vector<TeamLines> bundles;
      for (const LineBox& box : boxes) {
        const auto [place, is_new] =
            places.try_emplace({box.programs[d], box.size[d]}, factors.size());
        if (is_new) append_sweeps(programs[box.programs[d]], box.size[d], reach_, factors);
        add_bundles(box, d, place->second, bundles);
      }
      bundles_[d] = upload("dualdyn::line_bundles", bundles);
    }
    factors_ = upload("dualdyn::line_factors", factors);
  }

  void run(int first, int last, const LineArguments& arguments, double* work) const override {
    for (int d = first; d <= last; ++d) {
      const LineArguments own = arguments_of(d, first, last, arguments, work);
      const auto terms = executor_.terms_for(static_cast<Index>(bundles_[d].size()),
                                             {{own.products[0]}, {own.products[1]}});
      const LineTeamArguments all{bundles_[d], factors_, own, work, {terms[0], terms[1]}};
      SweepReaches::choose(reach_, [&](auto reach) {
        constexpr int compiled = decltype(reach)::value;
        if (solves_)
          return d == 0 ? launch<compiled, true, true>(all) : launch<compiled, true, false>(all);
        return d == 0 ? launch<compiled, false, true>(all) : launch<compiled, false, false>(all);
      });
    }
  }

 private:
  void add_bundles(const LineBox& box, int d, Index factors,
                   std::vector<TeamLines>& bundles) const {
    const int across = d == 0 ? 1 : 0;
    const int outer = 3 - d - across;
    const auto narrow = [](Index number) { return static_cast<int>(number); };
    TeamLines lines{box.entry,
                    box.point,
                    {box.strides[across], box.strides[outer]},
                    factors,
                    narrow(box.strides[d]),
                    narrow(box.size[d]),
                    narrow(box.size[across]),
                    narrow(box.size[outer]),
                    0};
    for (; lines.first < SweepSizes{reach_}.threads_for(lines.lines) * lines.planes;
         lines.first += TeamLines::threads)
      bundles.push_back(lines);
  }

  template <int Reach, bool Solves, bool Adjacent>
  void launch(const LineTeamArguments& arguments) const {
    using Kernel = LineTeam<Reach, Solves, Adjacent>;
    executor_.run_teams<TeamLines::threads, 8, sizeof(typename Kernel::Work::Scratch)>(
        label_, static_cast<Index>(arguments.bundles.size()), Kernel{arguments});
  }

  const Executor& executor_;
  const char* label_;
  int reach_;
  bool solves_;
  std::array<Array<TeamLines>, 3> bundles_;
  Array<Pack<double, 2>> factors_;
};

}  // namespace

std::unique_ptr<LinePasses> make_team_line_passes(const Executor& executor, const char* label,
                                                  const std::vector<LineBox>& boxes,
                                                  const std::vector<LineProgram>& programs,
                                                  int dimension) {
  return std::make_unique<TeamLinePasses>(executor, label, boxes, programs, dimension);
}

}  // namespace dualdyn
