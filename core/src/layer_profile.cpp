#include "layer_profile.hpp"

#include <algorithm>
#include <cmath>

namespace dualdyn {
namespace {

// At the depth z in a layer of N elements, the stretch is exp(a z^b), and the damping is
// c z^d (1 - z^e)². The numbers come from a search for the least echo, in squares of rock and of
// layered ground at degree 7. A smaller a suits short waves better, but lets long ones come back
// from the side. A larger c would shorten the step.
constexpr double log_of_largest_stretch = 6.5;  // a
constexpr double stretch_power = 2.65;          // b
constexpr double damping_power = 1.85;          // d

double damping_strength(double elements) {  // c
  return 0.44 * std::pow(15 / std::max(elements, 4.0), 0.45);
}

/// e, which spares the outlier modes of the last few elements.
double taper_power(double elements) {
  return std::max(1.5, elements / 3.7);
}

double stretch_at(double depth) {
  return std::exp(log_of_largest_stretch * std::pow(depth, stretch_power));
}

}  // namespace

LayerProfile::LayerProfile(const KnotVector& knots, const std::array<double, 2>& shares) {
  const double range = knots.back() - knots.front();
  ends_ = {End{knots.front(), shares[0] * range}, End{knots.back(), shares[1] * range}};
  const std::vector<double> breaks = knots.breaks();
  for (End& own : ends_) {
    for (std::size_t i = 1; i < breaks.size(); ++i) {
      const double near =
          std::min(std::abs(breaks[i - 1] - own.side), std::abs(breaks[i] - own.side));
      own.elements += std::clamp((own.width - near) / (breaks[i] - breaks[i - 1]), 0.0, 1.0);
    }
  }
}

double LayerProfile::parameter_at(bool upper, double depth) const {
  return end(upper).side + (upper ? depth - 1 : 1 - depth) * end(upper).width;
}

bool LayerProfile::is_upper(double parameter) const {
  return parameter > parameter_at(true, 0.0);
}

double LayerProfile::depth(double parameter) const {
  const End& own = end(is_upper(parameter));
  return own.width > 0.0 ? std::max(0.0, 1 - std::abs(parameter - own.side) / own.width) : 0.0;
}

double LayerProfile::stretch(double parameter) const {
  return stretch_at(depth(parameter));
}

Rule LayerProfile::weighted(Rule rule, int power) const {
  for (Index q = 0; q < rule.size() && !empty(); ++q)
    rule.weights[q] *= std::pow(stretch(rule.points[q]), power);
  return rule;
}

double LayerProfile::damping(double parameter) const {
  const double z = depth(parameter);
  const double count = elements(is_upper(parameter));
  return damping_strength(count) * std::pow(z, damping_power) *
         std::pow(1 - std::pow(z, taper_power(count)), 2);
}

double LayerProfile::decay_share(double parameter) const {
  // The damping over the mass, without the taper, and the depth at which that is largest.
  const auto rate = [](double z) { return std::pow(z, damping_power) / stretch_at(z); };
  const double peak =
      std::pow(damping_power / (log_of_largest_stretch * stretch_power), 1 / stretch_power);
  return rate(depth(parameter)) / rate(peak);
}

}  // namespace dualdyn
