#pragma once

#include <string>
#include <vector>

#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {

/// Overrides, such as "time.end=2".
using Settings = std::vector<std::string>;

inline Settings with(Settings settings, const Settings& more) {
  settings.insert(settings.end(), more.begin(), more.end());
  return settings;
}

std::vector<std::string> as_options(const Settings& settings);

/// A workspace for cases that must succeed, or must be refused.
struct Trial : Workspace {
  /// The summary.
  Json result(const std::string& command, const std::string& text,
              const Settings& settings = {}) const;

  /// The message, of an exit with code 2.
  std::string refusal(const std::string& command, const std::string& text,
                      const Settings& settings = {}) const;

  /// Of the last run's table, such as "probes.csv".
  std::vector<double> column(const std::string& table, const std::string& name) const;
};

/// All of a summary's, as one text. It is empty if there are none.
std::string warnings_in(const Json& summary);

double final_displacement(const Json& summary, const std::string& probe, int component = 0);
double final_reaction(const Json& summary, const std::string& boundary, int component = 0);
double largest_magnitude_in(const std::vector<double>& numbers);

/// A GeoPDEs file of a part of a ring, with a patch between each two angles, in degrees. u runs
/// outwards from radius 1, and v along the arc. With a height it is a solid.
std::string sector_file(const std::vector<double>& angles, double outer_radius,
                        double height = 0.0);

}  // namespace dualdyn::test
