#include "forces/layer_damping.hpp"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "damping_factors.hpp"

namespace dualdyn {
namespace {

/// Cuts the slabs that a matrix across a direction damps off both ends of a box of rows, and
/// returns them.
std::vector<Box> cut_off_slabs(const BandMatrix& damping, int direction, Box& rows) {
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
  rows.begin[direction] = gap_begin;
  rows.end[direction] = gap_end;
  return slabs;
}

/// The slabs across the last direction come first, since they have whole planes, and those across
/// the first come last. A slab has the terms of its own direction and of all before it.
void add_slabs(const Space& space, std::vector<KroneckerSum>& sums) {
  const LayerFactors factors(space);
  KroneckerSum sum(space, space.components());
  sum.is_light = true;
  for (int d = 0; d < 3; ++d) {
    sum.matrices[d] = {d < space.dimension() ? space.owned_rows(factors.along[d], d)
                                             : BandMatrix()};
    for (const BandMatrix& matrix : factors.across[d])
      sum.matrices[d].push_back(space.owned_rows(matrix, d));
    for (int c = 0; c < static_cast<int>(factors.across[d].size()); ++c) {
      sum.terms.push_back({c, c});
      sum.terms.back().matrix[d] = 1 + c;
    }
  }
  Box rest = KroneckerSum::owned_rows(space);
  for (int d = space.dimension(); d-- > 0;) {
    if (factors.across[d].empty()) continue;
    sum.rows = cut_off_slabs(sum.matrices[d][1], d, rest);
    if (!sum.rows.empty()) sums.push_back(sum);
    sum.terms.resize(sum.terms.size() - space.components());
  }
}

}  // namespace

LayerDamping::LayerDamping(const Executor& executor, const Domain& domain)
    : Force({}), executor_(executor) {
  traits_.needs_velocity = traits_.needs_earlier_velocity = traits_.limits_step = true;
  std::vector<KroneckerSum> sums;
  for (const Space& space : domain.spaces()) {
    if (space.has_layers()) add_slabs(space, sums);
  }
  if (!sums.empty()) product_ = make_band_product(executor, "dualdyn::layer_damping", sums);
}

void LayerDamping::add(const ForceState& state, const double* /*time_factors*/, double scale,
                       const Field& out, const ForceSums& sums) {
  if (!product_) return;
  product_->run({state.velocity.data(), out.data(), -scale, true, nullptr, sums.power.loss,
                 state.earlier_velocity->data(), sums.power.loss});
}

void LayerDamping::add_tangent(double scale, double gain, const Field& in, const Field& out,
                               double* energy) {
  const double sum = executor_.total([&](double* slot) {
    if (product_) product_->run({in.data(), out.data(), scale * gain, true, nullptr, slot});
  });
  if (energy != nullptr && executor_.ranks().leads()) executor_.contribute({energy}, gain * sum);
}

}  // namespace dualdyn
