#include "system/probe_stresses.hpp"

#include <algorithm>
#include <vector>

#include "message.hpp"
#include "system/stress_recovery.hpp"

namespace dualdyn {

/// A point of this rank at which a probe needs the state.
struct StressSite {
  Index sums;    ///< where its gradient goes, with its variables after that
  Index corner;  ///< its first control point in a field
  Index strides[3];
  int orders[3];
  double values[3][max_degree + 1];
  double slopes[3][max_degree + 1];
  double map[3][3];  ///< J⁻¹ over the weight function
  double weight_slope[3];
  Index weights;  ///< where those of its control points begin; -1 for B-splines
  int variables;
  const double* first_variable;
  Index variable_stride;
};

struct StressSiteKernel {
  static constexpr Index per_task = 32;

  Span<const StressSite> sites;
  Span<const double> weights;
  Index field_points;
  int components;
  Span<const double> displacement{};
  double* sums = nullptr;

  KOKKOS_FUNCTION void find_gradient(const StressSite& site, int c) const {
    double value = 0.0;
    double slope[3] = {};
    for (int k = 0; k < site.orders[2]; ++k) {
      for (int j = 0; j < site.orders[1]; ++j) {
        const Index row =
            c * field_points + site.corner + j * site.strides[1] + k * site.strides[2];
        const Index first_weight = site.weights + site.orders[0] * (j + site.orders[1] * k);
        double along = 0.0;
        double derivative = 0.0;
        for (int i = 0; i < site.orders[0]; ++i) {
          const double u =
              displacement(row + i) * (site.weights < 0 ? 1.0 : weights(first_weight + i));
          along += site.values[0][i] * u;
          derivative += site.slopes[0][i] * u;
        }
        value += site.values[1][j] * site.values[2][k] * along;
        slope[0] += site.values[1][j] * site.values[2][k] * derivative;
        slope[1] += site.slopes[1][j] * site.values[2][k] * along;
        slope[2] += site.values[1][j] * site.slopes[2][k] * along;
      }
    }
    for (int i = 0; i < 3; ++i) {
      double sum = 0.0;
      for (int a = 0; a < 3; ++a) sum += (slope[a] - value * site.weight_slope[a]) * site.map[a][i];
      sums[site.sums + 3 * c + i] = sum;
    }
  }

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const Index first = task * per_task;
    const Index count = smaller(static_cast<Index>(sites.size()) - first, +per_task);
    team.for_each(static_cast<int>(count), [&](Index i) {
      const StressSite& site = sites(first + i);
      for (int c = 0; c < components; ++c) find_gradient(site, c);
      for (int n = 0; n < site.variables; ++n)
        sums[site.sums + 9 + n] = site.first_variable[n * site.variable_stride];
    });
  }
};

namespace {

class ProbeStresses final : public Force {
 public:
  ProbeStresses(const std::vector<Probe>& probes, const System& system)
      : Force({}), system_(system), stored_(system.internal_variables()) {
    const Domain& domain = system.domain();
    passes_.resize(domain.patches().size());
    GridMaker grid_of(system.scheme().quadrature);
    for (std::size_t i = 0; i < probes.size(); ++i) {
      const Location place = domain.locate(probes[i].location, message("probe[", i, "]"));
      const Space& patch = domain.patches()[place.patch];
      if (passes_[place.patch].empty()) passes_[place.patch] = recovery_passes(patch);
      // On the boundary det J may vanish, and so may a formula of the material. Beside a collapsed
      // side a gradient divides round-off by the distance.
      const auto inset = [&](const Side& side) { return patch.has_collapsed(side) ? 1e-4 : 1e-9; };
      Point inside = place.coordinates;
      for (int d = 0; d < 3; ++d)
        inside[d] = std::clamp(inside[d], inset({d, false}), 1 - inset({d, true}));
      probes_.push_back({&patch, patch.patch().position(inside), {}});
      for (const RecoveryPass& pass : passes_[place.patch])
        add_points(pass, grid_of.rules(patch, pass.part), inside);
    }
    kernel_ = {sites_ = upload("dualdyn::stress_sites", std::exchange(own_sites_, {})),
               weights_ = upload("dualdyn::stress_weights", std::exchange(own_weights_, {})),
               domain.points(), domain.components()};
  }

  void add(const ForceState& state, const double* /*time_factors*/, double /*scale*/,
           const Field& /*out*/, const ForceSums& sums) override {
    kernel_.displacement = state.displacement;
    kernel_.sums = sums.own;
    system_.algebra().executor().run(
        "dualdyn::probe_stresses",
        divide_up(static_cast<Index>(sites_.size()), StressSiteKernel::per_task), kernel_);
  }

  HeldEnergy read(const ReadLevel& level, const double* sums) override {
    level.sample->stresses.resize(probes_.size());
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      const MaterialField& material = probes_[i].patch->material();
      PointState state;
      for (const Source& source : probes_[i].sources) {
        Matrix3 gradient;
        for (int k = 0; k < 9; ++k) gradient[k / 3][k % 3] = sums[source.sums + k];
        std::copy_n(sums + source.sums + 9, source.pass->variables(), variables_.begin());
        state.add(source.weight, state_at(*source.pass, material, source.position, gradient,
                                          level.behind, variables_.data()));
      }
      level.sample->stresses[i] = stress_of(state, material, probes_[i].position);
    }
    return {};
  }

 private:
  /// A point of any rank that a probe takes its state from.
  struct Source {
    const RecoveryPass* pass;
    Point position;
    double weight;
    Index sums;
  };

  struct StressProbe {
    const Space* patch;
    Point position;
    std::vector<Source> sources;
  };

  /// For the last probe. Without history, its own place is the one point.
  void add_points(const RecoveryPass& pass, std::array<Rule, 3> rules, const Point& fractions) {
    const Space& patch = *probes_.back().patch;
    std::array<Stencil, 3> stencils;
    for (int d = 0; d < patch.dimension(); ++d) {
      const KnotVector& knots = patch.knots()[d];
      const double parameter = knot_at(knots, fractions[d]);
      if (!needs_recovery(patch.material())) rules[d] = {{parameter}, {1.0}};
      stencils[d] = Stencil(rules[d], knots, parameter, pass.part);
    }
    variables_.resize(std::max<std::size_t>(variables_.size(), pass.variables()));
    for_each_in({&stencils[0], &stencils[1], &stencils[2]}, [&](const Index3& at, double weight) {
      std::array<Rule, 3> point;
      for (int d = 0; d < patch.dimension(); ++d) point[d] = {{rules[d].points[at[d]]}, {1.0}};
      const Grid grid(patch, point);
      const MappedPoint mapped = GridMap(patch.patch(), grid.geometry, {})({0, 0, 0});
      probes_.back().sources.push_back({&pass, mapped.position, weight, traits_.sums});
      if (const Space* space = system_.domain().space_of(patch.number()))
        add_site(pass, *space, Grid(*space, point), at, mapped);
      traits_.sums += 9 + pass.variables();
    });
  }

  /// `at` counts among the pass's points on the whole patch.
  void add_site(const RecoveryPass& pass, const Space& space, const Grid& point, Index3 at,
                const MappedPoint& mapped) {
    if (point.empty()) return;
    StressSite& site = own_sites_.emplace_back();
    const Box functions = support(point.basis, {});
    site.sums = traits_.sums;
    site.corner = space.offset() + flatten(functions.begin, space.size());
    for (int d = 0; d < 3; ++d) {
      site.strides[d] = strides(space.size())[d];
      site.orders[d] = point.basis[d].order;
      std::copy_n(point.basis[d].value(0), site.orders[d], site.values[d]);
      std::copy_n(point.basis[d].slope(0), site.orders[d], site.slopes[d]);
      site.weight_slope[d] = mapped.weight_slope[d];
      for (int i = 0; i < 3; ++i) site.map[d][i] = mapped.inverse_jacobian()[d][i] / mapped.weight;
    }
    site.weights = space.rational() ? static_cast<Index>(own_weights_.size()) : -1;
    for_each_index(functions, [&](const Index3& function) {
      if (space.rational()) own_weights_.push_back(space.weight(flatten(function, space.size())));
    });
    site.variables = pass.variables();
    for (const InternalVariables& stored : stored_) {
      if (stored.space != &space || stored.grid.is_second || site.variables == 0) continue;
      for (int d = 0; d < 3; ++d) at[d] -= stored.grid.first_point[d];
      site.first_variable = stored.numbers.data() + stored.place(at, 0);
      site.variable_stride = stored.place(at, 1) - stored.place(at, 0);
    }
  }

  const System& system_;
  std::vector<InternalVariables> stored_;
  std::vector<std::vector<RecoveryPass>> passes_;  // by patch
  std::vector<StressProbe> probes_;
  std::vector<double> variables_;  // scratch that spares a step an allocation
  std::vector<StressSite> own_sites_;
  std::vector<double> own_weights_;
  Array<StressSite> sites_;
  Array<double> weights_;
  StressSiteKernel kernel_{};
};

}  // namespace

std::unique_ptr<Force> make_probe_stresses(const std::vector<Probe>& probes, const System& system) {
  return std::make_unique<ProbeStresses>(probes, system);
}

}  // namespace dualdyn
