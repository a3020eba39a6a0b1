#include "forces/dashpots.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fields/integrals.hpp"
#include "forces/power_tasks.hpp"

namespace dualdyn {

struct Dashpots::Kernel {
  static constexpr Index per_task = 256;
  enum class Kind { scale, apply, measure };

  Kind kind = Kind::scale;
  Span<const double> velocity;
  Span<double> out{};
  double scale = 0.0;
  double gain = 0.0;
  Span<const Slot> slots{};
  Span<const double> grams{};
  Span<const Index> starts{};
  Span<const Index> by_point{};
  Span<double> scaled{};
  Span<double> forces{};
  Index field_points = 0;
  int components = 0;

  KOKKOS_FUNCTION void scale_slot(Index i) const {
    for (int c = 0; c < components; ++c) {
      double sum = 0.0;
      for (int d = c; d < components; ++d)
        sum += slots(i).root[d][c] * velocity(d * field_points + slots(i).point);
      scaled(i * components + c) = sum;
    }
  }

  KOKKOS_FUNCTION void add_slot(const Slot& slot, Index point) const {
    for (int d = 0; d < components; ++d) {
      double sum = 0.0;
      for (int j = 0; j < slot.counts[1]; ++j) {
        double row = 0.0;
        for (int i = 0; i < slot.counts[0]; ++i)
          row +=
              grams(slot.rows[0] + i) * scaled((slot.first + j * slot.pitch + i) * components + d);
        sum += grams(slot.rows[1] + j) * row;
      }
      for (int c = d; c < components; ++c)
        forces(point * components + c) += gain * slot.root[c][d] * sum;
    }
  }

  KOKKOS_FUNCTION double visit(Index i) const {
    if (kind == Kind::scale) {
      scale_slot(i);
      return 0.0;
    }
    if (kind == Kind::apply) {
      for (int c = 0; c < components; ++c) forces(i * components + c) = 0.0;
      for (Index k = starts(i); k < starts(i + 1); ++k) add_slot(slots(by_point(k)), i);
    }
    double power = 0.0;
    for (int c = 0; c < components; ++c) {
      const Index entry = c * field_points + slots(by_point(starts(i))).point;
      if (kind == Kind::apply) out(entry) += scale * forces(i * components + c);
      power += forces(i * components + c) * velocity(entry);
    }
    return power;
  }
};

namespace {

/// Cholesky's factor. A column without a positive pivot stays zero.
void set_root(const Matrix3& matrix, double (&root)[3][3]) {
  for (int j = 0; j < 3; ++j) {
    for (int i = j; i < 3; ++i) {
      double rest = matrix[i][j];
      for (int k = 0; k < j; ++k) rest -= root[i][k] * root[j][k];
      root[i][j] = i == j             ? std::sqrt(std::max(0.0, rest))
                   : root[j][j] > 0.0 ? rest / root[j][j]
                                      : 0.0;
    }
  }
}

void add_slots(const Space& space, const Side& side, std::vector<Dashpots::Slot>& slots,
               std::vector<double>& grams) {
  if (side_grid(space, side).empty()) return;
  const std::array<int, 2> along = directions_along(side);
  const KroneckerFactors factors = space.grams();
  std::array<std::vector<Index>, 2> rows;
  BasisIntegrals integrals(space.knots());
  for (int a = 0; a < 2; ++a) {
    const BandMatrix& gram = factors[along[a]];
    for (Index row = 0; row < gram.size(); ++row) {
      rows[a].push_back(static_cast<Index>(grams.size()));
      for (Index column = gram.begin(row); column < gram.end(row); ++column)
        grams.push_back(gram(row, column));
    }
    // By the rule of side_impedances.
    if (const int d = along[a]; !space.layers(d).empty())
      integrals.use_rule(d, space.knots()[d],
                         space.layers(d).weighted(gauss_rule(space.knots()[d])));
  }
  const std::vector<Matrix3> impedances = side_impedances(space, side);
  const Box box = space.stored_on(side);
  const auto first = static_cast<Index>(slots.size());
  for_each_index(box, [&](const Index3& at) {
    Dashpots::Slot slot{space.field_point(at), {}, {}, first, space.size()[along[0]], {}};
    Matrix3 mean = impedances[box.offset(at)];
    for (int a = 0; a < 2; ++a) {
      const Index row = at[along[a]] - box.begin[along[a]];
      const BandMatrix& gram = factors[along[a]];
      slot.rows[a] = rows[a][row];
      slot.counts[a] = static_cast<int>(gram.end(row) - gram.begin(row));
      slot.first += gram.begin(row) * (a == 0 ? 1 : slot.pitch);
      for (Point& line : mean) {
        for (double& entry : line) entry /= integrals.along(along[a])[at[along[a]]];
      }
    }
    set_root(mean, slot.root);
    slots.push_back(slot);
  });
}

}  // namespace

Dashpots::Dashpots(const Executor& executor, const Domain& domain, const std::vector<Side>& sides)
    : Force({}),
      executor_(executor),
      sides_(sides),
      field_points_(domain.points()),
      components_(domain.components()) {
  traits_.needs_velocity = traits_.limits_step = true;
  std::vector<Slot> slots;
  std::vector<double> grams;
  for (const Side& side : sides) {
    if (const Space* space = domain.space_of(side.patch)) add_slots(*space, side, slots, grams);
  }
  const auto count = static_cast<Index>(slots.size());
  std::vector<Index> by_point(count);
  std::iota(by_point.begin(), by_point.end(), 0);
  std::stable_sort(by_point.begin(), by_point.end(),
                   [&](Index a, Index b) { return slots[a].point < slots[b].point; });
  std::vector<Index> starts{0};
  for (Index k = 1; k <= count; ++k) {
    if (k == count || slots[by_point[k]].point != slots[by_point[k - 1]].point) starts.push_back(k);
  }
  slots_ = upload("dualdyn::dashpot_slots", slots);
  grams_ = upload("dualdyn::dashpot_grams", grams);
  starts_ = upload("dualdyn::dashpot_starts", starts);
  by_point_ = upload("dualdyn::dashpot_order", by_point);
  scaled_ = allocate_untouched<double>("dualdyn::dashpot_velocities", components_ * count);
  forces_ =
      upload("dualdyn::dashpot_forces", std::vector<double>(components_ * (starts.size() - 1)));
}

void Dashpots::add(const ForceState& state, const double* /*time_factors*/, double scale,
                   const Field& out, const ForceSums& sums) {
  add_tangent(-scale, 1.0, state.velocity, out, sums.power.loss);
}

void Dashpots::add_power(const Field& velocity, const PowerSums& power) const {
  launch({Kernel::Kind::measure, velocity}, power.loss);
}

void Dashpots::add_tangent(double scale, double gain, const Field& in, const Field& out,
                           double* energy) {
  launch({Kernel::Kind::scale, in}, nullptr);
  launch({Kernel::Kind::apply, in, out, scale, gain}, energy);
}

void Dashpots::launch(Kernel kernel, double* power) const {
  kernel.slots = slots_;
  kernel.grams = grams_;
  kernel.starts = starts_;
  kernel.by_point = by_point_;
  kernel.scaled = scaled_;
  kernel.forces = forces_;
  const auto count =
      static_cast<Index>(kernel.kind == Kernel::Kind::scale ? slots_.size() : starts_.size() - 1);
  kernel.field_points = field_points_;
  kernel.components = components_;
  visit_with_power(executor_, "dualdyn::dashpots", count, kernel, power);
}

}  // namespace dualdyn
