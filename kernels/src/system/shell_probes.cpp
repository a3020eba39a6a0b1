#include "system/shell_probes.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "fields/sparse_functionals.hpp"
#include "message.hpp"
#include "system/shell_results.hpp"

namespace dualdyn {
namespace {

class ShellProbes final : public Force {
 public:
  ShellProbes(const std::vector<Probe>& probes, const System& system) : Force({}) {
    const Domain& domain = system.domain();
    GridMaker grid_of(system.scheme().quadrature);
    Rows rows{system.internal_variables(), {}, {}};
    if (!rows.stored.empty()) numbers_ = rows.stored.front().numbers;
    for (std::size_t i = 0; i < probes.size(); ++i) {
      const Location place = domain.locate(probes[i].location, message("probe[", i, "]"));
      const Space& patch = domain.patches()[place.patch];
      const std::array<Rule, 3> rules = grid_of.rules(patch);
      const auto sources_along = [&](int d) {
        return ShellSources(patch, d, rules[d], {knot_at(patch.knots()[d], place.coordinates[d])});
      };
      const ShellSources u = sources_along(0);
      const ShellSources v = sources_along(1);
      probes_.push_back({&patch, {}});
      const Stencil across;
      for_each_in(
          {u.stencils.data(), v.stencils.data(), &across}, [&](const Index3& at, double weight) {
            add_source(domain, {u.parameters[at[0]], v.parameters[at[1]]}, at, weight, rows);
          });
    }
    derivatives_.emplace(system.algebra().executor(), rows.derivatives);
    if (!rows.variables.empty()) variables_.emplace(system.algebra().executor(), rows.variables);
    traits_.sums = derivatives_->size() + static_cast<Index>(rows.variables.size());
  }

  void add(const ForceState& state, const double* /*time_factors*/, double /*scale*/,
           const Field& /*out*/, const ForceSums& sums) override {
    derivatives_->evaluate(state.displacement, sums.own);
    if (variables_) variables_->evaluate(numbers_, sums.own + derivatives_->size());
  }

  HeldEnergy read(const ReadLevel& level, const double* sums) override {
    Sample& sample = *level.sample;
    sample.stresses.resize(probes_.size());
    sample.shell_stresses.resize(probes_.size());
    const double* variables = sums + derivatives_->size();
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      const Space& patch = *probes_[i].patch;
      const int count = ShellVariables::count(patch.material().given());
      ShellState state;
      for (const Source& source : probes_[i].sources) {
        SurfaceJet jet;
        for (int n = 0; n < surface_jet_size; ++n) jet[n / 3][n % 3] = *sums++;
        std::copy_n(std::exchange(variables, variables + count), count, scratch_.begin());
        state.add(source.weight, shell_state_at(patch, patch.material(), source.point, jet,
                                                level.behind, scratch_.data()));
      }
      shell_results(state, patch.material(), sample.stresses[i], sample.shell_stresses[i]);
    }
    return {};
  }

 private:
  static constexpr int surface_jet_size = 3 * Derivative::value;

  /// A point of any rank that a probe takes its state from.
  struct Source {
    SurfacePoint point;
    double weight;
  };

  struct ShellProbe {
    const Space* patch;
    std::vector<Source> sources;
  };

  /// The functionals, while they are made. Those of another rank's point are empty.
  struct Rows {
    std::vector<InternalVariables> stored;
    std::vector<SparseVector> derivatives;
    std::vector<SparseVector> variables;
  };

  /// For the last probe. With history, `at` counts among the quadrature points of the whole patch.
  void add_source(const Domain& domain, std::array<double, 2> parameter, Index3 at, double weight,
                  Rows& rows) {
    const Space& patch = *probes_.back().patch;
    const auto point_there = [&] {
      return SurfaceGrid(patch, {parameter[0]}, {parameter[1]}).point({});
    };
    parameter = out_of_flat_corner(patch, point_there(), parameter).value_or(parameter);
    const SurfacePoint point = point_there();
    probes_.back().sources.push_back({point, weight});
    const auto count = static_cast<std::size_t>(ShellVariables::count(patch.material().given()));
    scratch_.resize(std::max(scratch_.size(), count));
    rows.derivatives.resize(rows.derivatives.size() + surface_jet_size);
    rows.variables.resize(rows.variables.size() + count);
    const Space* space = domain.space_of(patch.number());
    if (space == nullptr) return;
    const Grid grid(*space, {Rule{{parameter[0]}, {1.0}}, Rule{{parameter[1]}, {1.0}}});
    if (grid.empty()) return;
    SurfaceGrid(*space, grid).for_each_shape({}, point, [&](const SurfaceShape& shape) {
      for (int n = 0; n < surface_jet_size; ++n) {
        SparseVector& row = rows.derivatives[rows.derivatives.size() - surface_jet_size + n];
        row.entries.push_back(n % 3 * domain.points() + shape.point);
        row.values.push_back(shape.derivatives[n / 3]);
      }
    });
    for (const InternalVariables& stored : rows.stored) {
      if (stored.space != space) continue;
      for (int d = 0; d < 2; ++d) at[d] -= stored.grid.first_point[d];
      for (int n = 0; n < stored.count; ++n)
        rows.variables[rows.variables.size() - count + n] = {{stored.place(at, n)}, {1.0}};
    }
  }

  std::vector<ShellProbe> probes_;
  std::optional<SparseFunctionals> derivatives_;
  std::optional<SparseFunctionals> variables_;
  Array<double> numbers_;        // all patches keep their variables in one array
  std::vector<double> scratch_;  // spares a step an allocation
};

}  // namespace

std::unique_ptr<Force> make_shell_probes(const std::vector<Probe>& probes, const System& system) {
  return std::make_unique<ShellProbes>(probes, system);
}

}  // namespace dualdyn
