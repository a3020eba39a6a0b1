#include "forces/moving_means.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <vector>

#include <dualdyn/error.hpp>

#include "fields/load_integrals.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

/// How far F may be from the straight line between the samples, for those to serve.
constexpr double tolerated_bulge = 0.01;

/// Of the integral of the magnitude: the doubt at which the cutting of a step ends.
constexpr double negligible_doubt_in_step = 1e-3;
constexpr std::size_t most_pieces_of_step = 300;

/// No oscillation has the same value there and at both ends of a piece, as it may in the middle.
constexpr double golden_section = 0.381966011250105;

class SparseSum {
 public:
  void add(double factor, const SparseVector& term) {
    for (std::size_t i = 0; i < term.entries.size(); ++i)
      sums_[term.entries[i]] += factor * term.values[i];
  }

  SparseVector result() const {
    SparseVector sum;
    for (const auto& [entry, value] : sums_) {
      sum.entries.push_back(entry);
      sum.values.push_back(value);
    }
    return sum;
  }

 private:
  std::map<Index, double> sums_;
};

/// The same on every rank that stores this entry.
std::uint64_t random_bits_of(const Domain& domain, Index entry) {
  const Index point = entry % domain.points();
  const Space& space = domain.space_at(point);
  const Index3 at = unflatten(point - space.offset(), space.size());
  std::uint64_t bits = 3 * space.number() + entry / domain.points();
  for (int d = 0; d < 3; ++d) {
    bits = (bits + at[d] + space.window().stored.begin[d] + 1) * 0x9E3779B97F4A7C15;
    bits ^= bits >> 32;
  }
  return bits;
}

}  // namespace

struct MovingMeans::Piece {
  std::array<Instant, 3> instants;
  double bulge = 0.0;  ///< at the inner one, from the straight line; infinite if a pulse may hide
  double least = HUGE_VAL;  ///< of the three magnitudes
  double largest = 0.0;

  double length() const { return instants[2].time - instants[0].time; }
  bool operator<(const Piece& other) const {
    return bulge * length() < other.bulge * other.length();
  }
};

SparseVector MovingMeans::at(double time) const {
  try {
    return moving_forces(domain_, load_, time, key_);
  } catch (const InputError& error) {
    if (time == 0.0) throw;
    throw NumericalError(message("at t = ", time, ", ", error.what()));
  }
}

const SparseVector& MovingMeans::sample(double time) {
  for (const auto& [own, forces] : samples_) {
    if (own == time) return forces;
  }
  if (samples_.size() > 5) samples_.pop_back();
  SparseVector forces;
  ranks_.together([&] { forces = at(time); });
  return samples_.emplace_front(time, std::move(forces)).second;
}

MovingMeans::Instant MovingMeans::instant(double time) {
  Instant found{time, {}};
  const SparseVector& forces = sample(time);
  for (std::size_t i = 0; i < forces.entries.size(); ++i) {
    std::uint64_t bits = random_bits_of(domain_, forces.entries[i]);
    for (double& sum : found.signature)
      sum += (bits >>= 1) % 2 == 0 ? forces.values[i] : -forces.values[i];
  }
  ranks_.sum(found.signature.data(), static_cast<Index>(found.signature.size()));
  return found;
}

MovingMeans::Piece MovingMeans::judge(const Instant& first, const Instant& last) {
  Piece piece{{first, instant(first.time + golden_section * (last.time - first.time)), last}};
  for (std::size_t k = 0; k < first.signature.size(); ++k) {
    const double line =
        first.signature[k] + golden_section * (last.signature[k] - first.signature[k]);
    piece.bulge += std::abs(piece.instants[1].signature[k] - line);
  }
  for (const Instant& own : piece.instants) {
    double magnitude = 0.0;
    for (const double sum : own.signature) magnitude += std::abs(sum);
    piece.least = std::min(piece.least, magnitude);
    piece.largest = std::max(piece.largest, magnitude);
  }
  if (may_hide_pulse(domain_, load_, first.time, last.time)) piece.bulge = HUGE_VAL;
  return piece;
}

MovingMeans::Shares MovingMeans::integrate(double from, double to) {
  std::vector<Piece> pieces{judge(instant(from), instant(to))};
  while (pieces.size() < most_pieces_of_step) {
    double doubt = 0.0;
    for (Piece& piece : pieces) {
      if (piece.length() < 1e-9 * (to - from)) piece.bulge = 0.0;
      doubt += piece.length() * (piece.bulge - negligible_doubt_in_step * piece.least);
    }
    if (!(doubt > 0.0)) break;
    const auto worst = std::max_element(pieces.begin(), pieces.end());
    const std::array<Instant, 3> ends = worst->instants;
    *worst = judge(ends[0], ends[1]);
    pieces.push_back(judge(ends[1], ends[2]));
  }
  // F is straight between the instants.
  std::map<double, std::array<double, 2>> weights;
  for (const Piece& piece : pieces) {
    for (int k = 0; k < 4; ++k) {
      const double own = piece.instants[(k + 1) / 2].time;
      const double other = piece.instants[k % 2 == 0 ? k / 2 + 1 : k / 2].time;
      const double length = std::abs(other - own);
      if (length == 0.0) continue;
      const StepMeans::Shares factor = factor_.shares(std::min(own, other), length);
      const double share = length / (to - from) * (own < other ? factor.first : factor.second);
      const double along = ((2 * own + other) / 3 - from) / (to - from);
      weights[own][0] += share * (1 - along);
      weights[own][1] += share * along;
    }
  }
  std::array<SparseSum, 2> sums;
  for (const auto& [time, weight] : weights) {
    for (int k = 0; k < 2; ++k) sums[k].add(weight[k], sample(time));
  }
  return {sums[0].result(), sums[1].result()};
}

std::optional<MovingMeans::Shares> MovingMeans::shares(double from, double to) {
  // A restart must find the same for the step behind it, whose start it knows only to round-off.
  const double quantum = std::ldexp(1.0, std::ilogb(to - from) - 24);
  Step step{std::round(from / quantum) * quantum, std::round(to / quantum) * quantum, {}};
  for (const Step& known : steps_) {
    if (known.from == step.from && known.to == step.to) return known.shares;
  }
  try {
    const Piece whole = judge(instant(from), instant(to));
    if (whole.bulge > tolerated_bulge * whole.largest) step.shares = integrate(step.from, step.to);
  } catch (const NumericalError&) {
    step.shares.reset();  // a formula may end with the run; else the next sample reports it
  }
  if (steps_.size() > 1) steps_.pop_back();
  return steps_.emplace_front(std::move(step)).shares;
}

MovingMeans::Forces MovingMeans::in_step(const ForceState& state) {
  const double ahead = state.step_end - state.step_begin;
  const std::optional<Shares> after = shares(state.step_begin, state.step_end);
  SparseSum sum;
  if (state.is_stage) {
    if (!after) return {sample(state.time)};
    // The straight line that has the same two shares.
    const double along = (state.time - state.step_begin) / ahead;
    sum.add(4 - 6 * along, after->first);
    sum.add(6 * along - 2, after->second);
    return {sum.result(), true};
  }
  // The mean under the hat function of the level.
  const double behind = state.time > state.step_behind / 2 ? state.step_behind : 0.0;
  const std::optional<Shares> before =
      behind > 0.0 ? shares(std::max(0.0, state.time - behind), state.time) : std::nullopt;
  if (!after && !before) return {sample(state.time)};
  const auto add_half = [&](const SparseVector* mean, double step, bool is_ahead) {
    if (step == 0.0) return;
    const double factor = mean != nullptr ? 2 : factor_.half_mean(state.time, step, is_ahead);
    sum.add(factor * step / (behind + ahead), mean != nullptr ? *mean : sample(state.time));
  };
  add_half(after ? &after->first : nullptr, ahead, true);
  add_half(before ? &before->second : nullptr, behind, false);
  return {sum.result(), true};
}

}  // namespace dualdyn
