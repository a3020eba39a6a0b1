#include "step_means.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "quadrature.hpp"

namespace dualdyn {
namespace {

constexpr int block_steps = 512;

/// Samples resolve a function that turns by this much in a step, and so do the Gauss points.
constexpr double most_phase_per_step = 2.0;

/// Of the history's deviation from its mean over three blocks. A single jump stays below it.
constexpr double tolerated_defect = 1e-3;

/// In steps. Samples miss less than 1 % of a longer one.
constexpr int longest_short_pulse = 100;

/// The most halvings of a step, and the most pieces that they may make.
constexpr int most_halvings = 44;
constexpr std::size_t most_pieces = 1024;

}  // namespace

StepMeans::StepMeans(const History& history, double end) : end_(end) {
  const auto* bounded = history.target<BoundedHistory>();
  if (bounded != nullptr && (bounded->variation || bounded->breaks)) history_ = *bounded;
}

bool StepMeans::is_unresolved(double from, double step) const {
  if (!history_) return false;
  const double middle = from + step / 2;
  for (const Block& block : blocks_) {
    if (middle > block.begin && middle < block.end && std::abs(block.step - step) < 1e-5 * step)
      return block.unresolved;
  }
  blocks_ = {examine(from, step), blocks_[0]};
  return blocks_[0].unresolved;
}

StepMeans::Block StepMeans::examine(double from, double step) const {
  const double number = std::floor(from / step + 0.5);
  const double offset = from - number * step;
  Block block;
  block.step = step;
  block.begin = (number - std::fmod(number, block_steps)) * step +
                (std::abs(offset) > 1e-5 * step ? offset : 0.0);
  block.end = block.begin + block_steps * step;
  // The start of the run is a kink of any history.
  if (block.begin > step / 2 && is_smooth(block.begin, block.end, block_steps)) return block;
  const double defect = largest_defect(block);
  block.unresolved = (defect > 0.0 && defect > tolerated_defect * deviation_around(block)) ||
                     has_short_pulse(block);
  return block;
}

bool StepMeans::is_smooth(double from, double to, double steps) const {
  if (const auto& breaks = history_->breaks) {
    const auto next = std::lower_bound(breaks->begin(), breaks->end(), from);
    if (next != breaks->end() && *next <= to) return false;
  }
  return !history_->variation ||
         history_->variation(from, to).is_smooth(most_phase_per_step * steps);
}

/// How far the impulse of the samples strays from the true one, over the step.
double StepMeans::largest_defect(const Block& block) const {
  const BoundedHistory& g = *history_;
  const double step = block.step;
  // Where g is smooth the defects add up to -Δt ġ / 12 (Euler and Maclaurin), which does no harm.
  const auto smooth_part = [&](double time) {
    const bool applies = g.variation && time > step && is_smooth(time - step, time + step, 2);
    return applies ? (g(time - step) - g(time + step)) / 24 : 0.0;
  };
  double defect = smooth_part(block.begin);
  double largest = 0.0;
  const int steps =
      static_cast<int>(std::clamp<double>((end_ - block.begin) / step - 0.5, 0, block_steps));
  for (int k = 0; k < steps; ++k) {
    const double from = std::max(0.0, block.begin + k * step);
    const bool smooth = is_smooth(from, from + step, 1);
    if (smooth && !g.variation) continue;
    const Shares own = shares(from, step);
    const double left = g(from);
    const double right = g(from + step);
    const double lost = own.first + own.second - (left + right) / 2;
    if (!std::isfinite(lost)) return largest;  // a formula may end with the run
    defect += lost;
    if (smooth) continue;
    largest = std::max({largest, std::abs(defect), std::abs(own.first - (2 * left + right) / 6)});
  }
  const double rest = std::abs(defect - smooth_part(block.begin + steps * step));
  return block.begin < step / 2 && steps > 2 ? std::max(largest, rest) : largest;
}

/// Σ |g - its mean| over the levels of the block and its neighbours. g counts as constant after the
/// run. Before it, g is constant or zero, whichever deviates less.
double StepMeans::deviation_around(const Block& block) const {
  constexpr int count = 3 * block_steps;
  const double last = std::max(0.0, end_ - block.step);
  std::array<double, count> samples{};
  int before = 0;
  for (int k = 0; k < count; ++k) {
    const double time = block.begin + (k - block_steps) * block.step;
    const double value = (*history_)(std::clamp(time, 0.0, last));
    samples[k] = std::isfinite(value) ? value : 0.0;
    before += time > -block.step / 2 ? 0 : 1;
  }
  const auto deviation = [&] {
    const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
    double sum = 1e-6 * std::abs(mean);  // above the round-off of a constant
    for (const double sample : samples) sum += std::abs(sample - mean);
    return sum;
  };
  const double when_constant = deviation();
  std::fill_n(samples.begin(), before, 0.0);
  return std::min(when_constant, deviation());
}

/// Whether the samples go wrong by more than a lone jump or kink explains. That finds a pulse
/// however large the rest of the history is.
bool StepMeans::has_short_pulse(const Block& block) const {
  const BoundedHistory& g = *history_;
  const double step = block.step;
  const auto rise = [&](double from) {
    const double change = from > -step / 2 ? g(from + step) - g(std::max(0.0, from)) : 0.0;
    return std::isfinite(change) ? change : 0.0;
  };
  const auto loss = [&](double from) {
    const Shares own = shares(std::max(0.0, from), step);
    return own.first + own.second - g(std::max(0.0, from)) - rise(from) / 2;
  };
  double last_jump = -HUGE_VAL;
  double last_loss = 0.0;
  // A pulse may reach across the border of the block.
  for (int k = -longest_short_pulse; k < block_steps + longest_short_pulse; ++k) {
    const double from = block.begin + k * step;
    if (from + step / 2 > end_) break;
    if (from < -step / 2 || is_smooth(from, from + step, 1)) continue;
    const double own = rise(from);
    const double next = rise(from + step);
    const double beside = std::max(std::abs(rise(from - step)), std::abs(next));
    const double largest = std::max(std::abs(own), beside) + 1e-10 * std::abs(g(from + step));
    const double lost = loss(from);
    // It lies between the levels, or on the middle, which rk4 samples.
    const double bulge = g(from + step / 2) - g(from + step) + own / 2;
    if (std::abs(lost) > 0.55 * largest || std::abs(bulge) > largest) return true;
    // It lies on a level.
    if (own * next < 0.0 && std::abs(lost) > 0.1 * largest &&
        std::abs(lost + loss(from + step)) > 0.3 * largest && std::abs(next) < 2 * std::abs(own) &&
        std::abs(own) < 2 * std::abs(next))
      return true;
    // Its two edges are a few steps apart.
    if (!(std::abs(own) > 4 * beside)) continue;
    const double length = (from - std::exchange(last_jump, from)) / step;
    if (std::abs(lost + std::exchange(last_loss, lost)) > 0.01 * length * std::abs(own))
      return true;
  }
  return false;
}

StepMeans::Shares StepMeans::shares(double from, double step) const {
  static const Rule unit = gauss_rule({0.0, 1.0}, 4);
  const BoundedHistory& g = *history_;
  Shares sums;
  const auto add_gauss = [&](double left, double right) {
    for (Index i = 0; i < unit.size(); ++i) {
      const double time = left + (right - left) * unit.points[i];
      const double term = g(time) * unit.weights[i] * (right - left) / step;
      const double along = (time - from) / step;
      sums.first += (1 - along) * term;
      sums.second += along * term;
    }
  };
  // The pieces wait in the order of their lengths, on the stack, since a step must not allocate.
  const auto add_by_halving = [&](double left, double right) {
    if (!g.variation) return add_gauss(left, right);
    std::array<double, most_pieces + 2> lefts;
    std::array<double, most_pieces + 2> rights;
    lefts[0] = left;
    rights[0] = right;
    for (std::size_t next = 0, count = 1; next < count; ++next) {
      const double a = lefts[next];
      const double b = rights[next];
      if (count >= most_pieces || b - a < std::ldexp(step, -most_halvings) ||
          g.variation(a, b).is_smooth(most_phase_per_step)) {
        add_gauss(a, b);
        continue;
      }
      lefts[count] = a;
      rights[count] = lefts[count + 1] = (a + b) / 2;
      rights[count + 1] = b;
      count += 2;
    }
  };
  double left = from;
  if (g.breaks) {
    for (auto next = std::upper_bound(g.breaks->begin(), g.breaks->end(), from);
         next != g.breaks->end() && *next < from + step; ++next)
      add_by_halving(std::exchange(left, *next), *next);
  }
  add_by_halving(left, from + step);
  return sums;
}

std::optional<StepMeans::Shares> StepMeans::finite_shares(double from, double step) const {
  const Shares own = shares(std::max(0.0, from), step);
  return std::isfinite(own.first + own.second) ? std::optional(own) : std::nullopt;
}

double StepMeans::hat_mean(double time, double behind, double ahead) const {
  const auto sampled = [&] { return (*history_)(time) / 2; };
  const std::optional<Shares> after = over_step(time, ahead);
  const double first = after ? after->first : sampled();
  if (time <= behind / 2) return 2 * first;
  const std::optional<Shares> before = over_step(time - behind, behind);
  const double second = before ? before->second : sampled();
  return 2 * (behind * second + ahead * first) / (behind + ahead);
}

}  // namespace dualdyn
