#include <array>

#include "kronecker/line_pass.hpp"

namespace dualdyn {

/// A line stays with one thread, so there are no barriers.
struct LineTeam {
  /// Where a program begins in the two lists.
  struct Program {
    Index first_update;
    Index first_factor;
  };

  Span<const LineBundle> bundles;
  Span<const Program> programs;  ///< and one more for the end
  Span<const RowUpdate> updates;
  Span<const double> factors;
  LineArguments arguments;
  double* work;
  double* terms[2];

  KOKKOS_FUNCTION void run_program(const LineBundle& bundle, double* line) const {
    Index factor = programs(bundle.program).first_factor;
    DUALDYN_ROLLED
    for (Index u = programs(bundle.program).first_update;
         u < programs(bundle.program + 1).first_update; ++u) {
      const RowUpdate update = updates(u);
      double sum = factors(factor++) * line[update.row * bundle.stride];
      for (int k = 0; k < update.count; ++k)
        sum += factors(factor++) * line[(update.begin + k) * bundle.stride];
      line[update.row * bundle.stride] = sum;
    }
  }

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    const LineBundle bundle = bundles(task);
    const LineArguments& given = arguments;
    double products[2] = {};
    team.for_each(bundle.lines, [&](int line) {
      const Index entry = bundle.entry + line * bundle.pitch;
      const Index point = bundle.point + line * bundle.pitch;
      const Index end = bundle.size * bundle.stride;
      for (Index i = 0; i < end; i += bundle.stride)
        work[entry + i] =
            (given.in_diagonal ? given.in_diagonal[point + i] : 1.0) * given.in[entry + i];
      run_program(bundle, work + entry);
      for (Index i = 0; i < end; i += bundle.stride) {
        const double r =
            (given.out_diagonal ? given.out_diagonal[point + i] : 1.0) * work[entry + i];
        DUALDYN_UNROLL
        for (int k = 0; k < 2; ++k) {
          if (terms[k] != nullptr) products[k] += given.others[k][entry + i] * r;
        }
        given.out[entry + i] = (given.accumulate ? given.out[entry + i] : 0.0) + given.scale * r;
      }
    });
    DUALDYN_UNROLL
    for (int k = 0; k < 2; ++k) {
      if (terms[k] == nullptr) continue;
      const double sum = team.sum(products[k]);
      if (team.leads()) terms[k][task] = sum;
    }
  }
};

namespace {

class TeamLinePasses final : public LinePasses {
 public:
  TeamLinePasses(const Executor& executor, const char* label, const std::vector<LineBox>& boxes,
                 const std::vector<LineProgram>& programs, int dimension)
      : executor_(executor), label_(label) {
    for (int d = 0; d < dimension; ++d) {
      std::vector<LineBundle> all;
      for (const LineBox& box : boxes) {
        const std::vector<LineBundle> own = bundles_of(box, d, Executor::most_team_size);
        all.insert(all.end(), own.begin(), own.end());
      }
      bundles_[d] = upload("dualdyn::line_bundles", all);
    }
    LineProgram all;
    std::vector<LineTeam::Program> starts{{0, 0}};
    for (const LineProgram& program : programs) {
      all.updates.insert(all.updates.end(), program.updates.begin(), program.updates.end());
      all.factors.insert(all.factors.end(), program.factors.begin(), program.factors.end());
      starts.push_back(
          {static_cast<Index>(all.updates.size()), static_cast<Index>(all.factors.size())});
    }
    programs_ = upload("dualdyn::line_programs", starts);
    updates_ = upload("dualdyn::line_updates", all.updates);
    factors_ = upload("dualdyn::line_factors", all.factors);
  }

  void run(int first, int last, const LineArguments& arguments, double* work) const override {
    for (int d = first; d <= last; ++d) {
      const LineArguments own = arguments_of(d, first, last, arguments, work);
      const auto count = static_cast<Index>(bundles_[d].size());
      const auto terms = executor_.terms_for(count, {{own.products[0]}, {own.products[1]}});
      executor_.run_teams(
          label_, count, 0,
          LineTeam{bundles_[d], programs_, updates_, factors_, own, work, {terms[0], terms[1]}});
    }
  }

 private:
  const Executor& executor_;
  const char* label_;
  std::array<Array<LineBundle>, 3> bundles_;
  Array<LineTeam::Program> programs_;
  Array<RowUpdate> updates_;
  Array<double> factors_;
};

}  // namespace

std::unique_ptr<LinePasses> make_team_line_passes(const Executor& executor, const char* label,
                                                  const std::vector<LineBox>& boxes,
                                                  const std::vector<LineProgram>& programs,
                                                  int dimension) {
  return std::make_unique<TeamLinePasses>(executor, label, boxes, programs, dimension);
}

}  // namespace dualdyn
