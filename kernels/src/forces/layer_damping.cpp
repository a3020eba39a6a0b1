#include "forces/layer_damping.hpp"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>
#include <vector>

#include "damping_factors.hpp"

namespace dualdyn {
namespace {

/// The slabs at both ends of a box of rows that a matrix across a direction damps.
std::vector<Box> slabs_of(const BandMatrix& damping, int direction, const Box& rows) {
  const Index unit = KroneckerSum::row_units[direction];
  const auto is_damped = [&](Index row) { return damping(row, row) != 0.0; };
  const Index begin = rows.begin[direction];
  const Index end = rows.end[direction];
  // The gap between the slabs is the longest run of rows that are zero.
  Index gap_begin = begin;
  Index gap_end = begin;
  for (Index row = begin, run = begin; row < end; ++row) {
    if (is_damped(row)) run = row + 1;
    if (row + 1 - run > gap_end - gap_begin) std::tie(gap_begin, gap_end) = std::pair{run, row + 1};
  }
  gap_begin = std::min(round_up(gap_begin, unit), end);
  if (gap_end < end) gap_end -= gap_end % unit;
  if (gap_end <= gap_begin) gap_begin = gap_end = end;
  std::vector<Box> slabs;
  for (const auto& [from, to] : {std::pair{begin, gap_begin}, {gap_end, end}}) {
    Box slab = rows;
    slab.begin[direction] = from;
    slab.end[direction] = to;
    if (!slab.empty()) slabs.push_back(slab);
  }
  return slabs;
}

/// The damping by a patch's layers across one direction.
KroneckerSum damping_sum(const Space& space, const LayerFactors& factors, int direction) {
  KroneckerSum sum(space, space.components());
  KroneckerFactors own = factors.along;
  for (int c = 0; c < space.components(); ++c) {
    own[direction] = factors.across[direction][c];
    sum.add_diagonal_block(c, space.owned_rows(own));
  }
  sum.rows = slabs_of(sum.matrices[direction].front(), direction, KroneckerSum::owned_rows(space));
  return sum;
}

}  // namespace

LayerDamping::LayerDamping(const Executor& executor, const Domain& domain)
    : Force({}), executor_(executor) {
  traits_.needs_velocity = traits_.needs_earlier_velocity = traits_.limits_step = true;
  std::array<std::vector<KroneckerSum>, 3> sums;
  for (const Space& space : domain.spaces()) {
    if (!space.has_layers()) continue;
    const LayerFactors factors(space);
    for (int d = 0; d < space.dimension(); ++d) {
      if (factors.across[d].empty()) continue;
      KroneckerSum sum = damping_sum(space, factors, d);
      if (!sum.rows.empty()) sums[d].push_back(std::move(sum));
    }
  }
  for (const std::vector<KroneckerSum>& own : sums) {
    if (!own.empty())
      products_.push_back(make_slab_product(executor, "dualdyn::layer_damping", own));
  }
}

void LayerDamping::add(const ForceState& state, const double* /*time_factors*/, double scale,
                       const Field& out, const ForceSums& sums) {
  for (const auto& product : products_) {
    product->run({state.velocity.data(), out.data(), -scale, true, nullptr, sums.power.loss,
                  state.earlier_velocity->data(), sums.power.loss});
  }
}

void LayerDamping::add_tangent(double scale, double gain, const Field& in, const Field& out,
                               double* energy) {
  const double sum = executor_.total([&](double* slot) {
    for (const auto& product : products_)
      product->run({in.data(), out.data(), scale * gain, true, nullptr, slot});
  });
  if (energy != nullptr && executor_.ranks().leads()) executor_.contribute({energy}, gain * sum);
}

}  // namespace dualdyn
