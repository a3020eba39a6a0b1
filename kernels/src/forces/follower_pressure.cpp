#include "forces/follower_pressure.hpp"

#include <algorithm>
#include <vector>

#include "fields/load_integrals.hpp"
#include "forces/power_tasks.hpp"
#include "validation.hpp"

namespace dualdyn {

/// A quadrature point of a side. Its two directions are those along the side.
struct PressurePoint {
  double tangents[2][3];   ///< undeformed; beyond the dimension, unit vectors
  double weight_slope[2];  ///< of log W, for the weight function W
  double inverse_weight;   ///< 1 / W
  double pressure;         ///< times the rule's weight, and signed to push along the cross product
};

/// The B-splines of one direction along a side.
struct PressureLine {
  Array<Index> first;       ///< per point: its first function
  Array<double> values;     ///< `order` per point
  Array<double> slopes;     ///< likewise
  Array<Index> from_point;  ///< per function: where it begins to live
  Array<Index> to_point;    ///< and ends
  int order = 1;
  Index stride = 0;  ///< in a field, from one function to the next
};

/// The kernels on one side. The first finds the tractions at the points, and the second sums them
/// at the control points.
struct PressureKernel {
  static constexpr Index per_task = 128;
  enum class Kind { tractions, apply, measure };

  PressureLine lines[2];
  Array<PressurePoint> points;
  Array<double> weights;    ///< of the side's control points
  Array<double> tractions;  ///< three per point, over W
  Array<double> forces;     ///< three per control point
  Index first_entry = 0;
  Index field_points = 0;
  int components = 0;

  Kind kind = Kind::tractions;
  Span<const double> in{};  ///< the displacement for the tractions, and else the velocity
  Span<double> out{};
  double factor = 0.0;
  double scale = 0.0;

  KOKKOS_FUNCTION Index functions(int line) const {
    return static_cast<Index>(lines[line].from_point.extent(0));
  }
  KOKKOS_FUNCTION Index row_length() const { return static_cast<Index>(lines[0].first.extent(0)); }
  KOKKOS_FUNCTION Index entry(int component, Index a, Index b) const {
    return component * field_points + first_entry + a * lines[0].stride + b * lines[1].stride;
  }

  KOKKOS_FUNCTION void find_traction(Index number) const {
    const PressurePoint& point = points(number);
    const Index i = number % row_length();
    const Index j = number / row_length();
    double t[2][3];
    for (int k = 0; k < 6; ++k) t[k / 3][k % 3] = point.tangents[k / 3][k % 3];
    for (int n = 0; n < lines[1].order; ++n) {
      for (int m = 0; m < lines[0].order; ++m) {
        const Index a = lines[0].first(i) + m;
        const Index b = lines[1].first(j) + n;
        const double along = lines[0].values(i * lines[0].order + m);
        const double across = lines[1].values(j * lines[1].order + n);
        const double slopes[2] = {
            (lines[0].slopes(i * lines[0].order + m) - along * point.weight_slope[0]) * across,
            (lines[1].slopes(j * lines[1].order + n) - across * point.weight_slope[1]) * along};
        const double weight = weights(a + functions(0) * b) * point.inverse_weight;
        for (int c = 0; c < 3; ++c) {
          const double u = c < components ? weight * in(entry(c, a, b)) : 0.0;
          t[0][c] += slopes[0] * u;
          t[1][c] += slopes[1] * u;
        }
      }
    }
    const double size = factor * point.pressure * point.inverse_weight;
    tractions(3 * number) = size * (t[0][1] * t[1][2] - t[0][2] * t[1][1]);
    tractions(3 * number + 1) = size * (t[0][2] * t[1][0] - t[0][0] * t[1][2]);
    tractions(3 * number + 2) = size * (t[0][0] * t[1][1] - t[0][1] * t[1][0]);
  }

  KOKKOS_FUNCTION double force_at(int component, Index a, Index b) const {
    double sum = 0.0;
    for (Index j = lines[1].from_point(b); j < lines[1].to_point(b); ++j) {
      double row = 0.0;
      for (Index i = lines[0].from_point(a); i < lines[0].to_point(a); ++i) {
        row += lines[0].values(i * lines[0].order + a - lines[0].first(i)) *
               tractions(3 * (i + row_length() * j) + component);
      }
      sum += lines[1].values(j * lines[1].order + b - lines[1].first(j)) * row;
    }
    return weights(a + functions(0) * b) * sum;
  }

  /// Returns the power.
  KOKKOS_FUNCTION double visit(Index number) const {
    if (kind == Kind::tractions) {
      find_traction(number);
      return 0.0;
    }
    const Index a = number % functions(0);
    const Index b = number / functions(0);
    double power = 0.0;
    for (int c = 0; c < components; ++c) {
      if (kind == Kind::apply) {
        forces(3 * number + c) = force_at(c, a, b);
        out(entry(c, a, b)) += scale * forces(3 * number + c);
      }
      power += forces(3 * number + c) * in(entry(c, a, b));
    }
    return power;
  }
};

namespace {

PressureLine pressure_line(const BasisTable& table, Index functions, Index stride) {
  const std::vector<Index>& first = table.first;
  std::vector<Index> from;
  std::vector<Index> to;
  for (Index a = 0; a < functions; ++a) {
    from.push_back(std::upper_bound(first.begin(), first.end(), a - table.order) - first.begin());
    to.push_back(std::upper_bound(first.begin(), first.end(), a) - first.begin());
  }
  return {upload("dualdyn::pressure_first", first),
          upload("dualdyn::pressure_values", table.values),
          upload("dualdyn::pressure_slopes", table.slopes),
          upload("dualdyn::pressure_from", from),
          upload("dualdyn::pressure_to", to),
          table.order,
          stride};
}

std::vector<PressurePoint> pressure_points(const Space& space, const Grid& grid, const Side& side,
                                           const std::vector<double>& pressures) {
  const std::array<int, 2> along = directions_along(side);
  // The cross product of the tangents is a row of the adjugate, with the other sign for v.
  const double sign = inward_sign(space, side) * (side.direction == 1 ? -1 : 1);
  std::vector<PressurePoint> points;
  GridMap map(space.patch(), grid.geometry, whole(grid.size()));
  for_each_index(whole(grid.size()), [&](const Index3& at) {
    Matrix3 tangents;
    const MappedPoint mapped = map.with_tangents(at, tangents);
    PressurePoint point{{}, {}, 1 / mapped.weight, sign * pressures[points.size()]};
    for (int a = 0; a < 2; ++a) {
      std::copy_n(tangents[along[a]].begin(), 3, point.tangents[a]);
      point.weight_slope[a] = mapped.weight_slope[along[a]];
    }
    points.push_back(point);
  });
  return points;
}

PressureKernel pressure_kernel(const Space& space, const Grid& grid, const Side& side,
                               const std::vector<double>& pressures) {
  const Box box = space.stored_on(side);
  std::vector<double> weights;
  for_each_index(box, [&](const Index3& at) {
    weights.push_back(space.weight(space.window().stored.offset(at)));
  });
  PressureKernel kernel;
  for (int a = 0; a < 2; ++a) {
    const int d = directions_along(side)[a];
    kernel.lines[a] = pressure_line(grid.basis[d], space.size()[d], strides(space.size())[d]);
  }
  kernel.points = upload("dualdyn::pressure_points", pressure_points(space, grid, side, pressures));
  kernel.weights = upload("dualdyn::pressure_weights", weights);
  kernel.tractions =
      upload("dualdyn::pressure_tractions", std::vector<double>(3 * pressures.size()));
  kernel.forces = upload("dualdyn::pressure_forces", std::vector<double>(3 * weights.size()));
  kernel.first_entry = space.field_point(box.begin);
  kernel.field_points = space.field_points();
  kernel.components = space.components();
  return kernel;
}

class FollowerPressure final : public Force {
 public:
  FollowerPressure(const Executor& executor, const Domain& domain, const Model& model,
                   std::size_t number, double end)
      : Force({1}),
        executor_(executor),
        factor_(load_key(model, number), model.loads[number].time, end) {
    traits_.needs_velocity = traits_.reports_work = true;
    for (const SidePressures& side :
         weighted_pressures(domain, model.loads[number], load_value_key(model, number))) {
      if (!side.grid.empty())
        sides_.push_back(pressure_kernel(*side.space, side.grid, side.side, side.values));
    }
  }

  void prepare(const LoadTime& time, double* time_factors) const override {
    *time_factors = factor_.of_load(time);
  }

  void add(const ForceState& state, const double* time_factors, double scale, const Field& out,
           const ForceSums& sums) override {
    for (PressureKernel& side : sides_) {
      side.factor = *time_factors;
      side.scale = scale;
      side.out = out;
      launch(side, PressureKernel::Kind::tractions, state.displacement, nullptr);
      launch(side, PressureKernel::Kind::apply, state.velocity, sums.power.work);
    }
  }

  void add_power(const Field& velocity, const PowerSums& power) const override {
    for (const PressureKernel& side : sides_)
      launch(side, PressureKernel::Kind::measure, velocity, power.work);
  }

 private:
  void launch(PressureKernel kernel, PressureKernel::Kind kind, const Field& in,
              double* power) const {
    kernel.kind = kind;
    kernel.in = in;
    const auto count = static_cast<Index>(
        kind == PressureKernel::Kind::tractions ? kernel.points.size() : kernel.weights.size());
    visit_with_power(executor_, "dualdyn::follower_pressure", count, kernel, power);
  }

  const Executor& executor_;
  TimeFactor factor_;
  std::vector<PressureKernel> sides_;
};

}  // namespace

std::unique_ptr<Force> make_follower_pressure(const Executor& executor, const Domain& domain,
                                              const Model& model, std::size_t number, double end) {
  return std::make_unique<FollowerPressure>(executor, domain, model, number, end);
}

}  // namespace dualdyn
