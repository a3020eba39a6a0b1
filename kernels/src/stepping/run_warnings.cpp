#include "stepping/run_warnings.hpp"

#include <algorithm>
#include <utility>

#include "message.hpp"
#include "narrow_features.hpp"
#include "obstacles.hpp"
#include "resolution.hpp"
#include "statics/rigid_motions.hpp"
#include "statics/settled_start.hpp"
#include "step_means.hpp"

namespace dualdyn {
namespace {

/// A step in which a motion goes well beyond the values that it has at both levels.
std::optional<double> missed_time(const PrescribedMotion& motion, double step,
                                  std::optional<double> end) {
  const double last = std::min(end.value_or(1e4 * step), 1e5 * step);
  for (const PrescribedMotion::Term& term : motion.terms) {
    const StepMeans means(term.time, last);
    double largest = 0.0;
    double worst = 0.0;
    double worst_time = 0.0;
    for (Index level = 0; static_cast<double>(level + 1) * step < last; ++level) {
      const double time = static_cast<double>(level) * step;
      const auto shares = means.over_step(time, step);
      if (!shares) continue;
      const double mean = shares->first + shares->second;
      const auto [low, high] = std::minmax({term.time(time), term.time(time + step)});
      largest = std::max({largest, -low, high});
      const double beyond = std::max(low - mean, mean - high);
      if (beyond > std::exchange(worst, std::max(worst, beyond))) worst_time = time;
    }
    if (worst > 0.1 * largest) return worst_time;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> run_warnings(const Model& model, const Domain& domain, double step,
                                      std::optional<double> end, double resolved_frequency) {
  std::vector<std::string> warnings;
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    if (const auto time = missed_time(motion, step, end)) {
      warnings.push_back(message("the displacement of ", motion.name,
                                 " changes faster than the step, ", step, ", near t = ", *time,
                                 ", so the run misses some of it; shorten time.step"));
    }
  }
  for (std::size_t i = 0; i < model.contacts.size(); ++i) {
    if (slips_between_points(model.contacts[i], domain, contact_key(i))) {
      warnings.push_back(contact_key(i) +
                         " is smaller than an element, so it can pass between the points that feel "
                         "it; use smaller elements");
    }
  }
  if (SettledStart::is_wanted(model) && rigid_mode_count(domain) > 0) {
    warnings.emplace_back(
        "the body begins in a static shape that follows its supports, but they leave a rigid "
        "motion free, which is then arbitrary; hold it, or give initial.displacement and "
        "initial.velocity");
  }
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    std::optional<std::string> warning;
    for (int k = 0; k < 5 && model.loads[i].moving_value && !warning; ++k)
      warning = thin_load_warning(model, domain, i, k * end.value_or(1000 * step) / 4.3);
    if (!warning)
      warning = unresolved_source_warning(model, i, resolved_frequency, end.value_or(1e4 * step));
    if (warning) warnings.push_back(*warning);
    if (const auto band =
            attenuation_band_warning(model, i, resolved_frequency, end.value_or(1e4 * step)))
      warnings.push_back(*band);
    if (const auto near = near_probe_warning(model, domain, i)) warnings.push_back(*near);
  }
  return warnings;
}

}  // namespace dualdyn
