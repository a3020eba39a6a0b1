#pragma once

#include <functional>

#include "cases/trial.hpp"

namespace dualdyn::test {

/// A unit square of degree 7 under the preset, with vp = 2 and vs = 1.
inline const std::string square_of_rock = R"([geometry]
box = [1, 1]
degree = 7
subdivisions = 24
[scheme]
preset = "high-order"
[material]
density = 1
vp = 2
vs = 1
[[probe]]
name = "p"
point = [0.43, 0.6]
[time]
end = 1
)";

/// Likewise a bar, in which waves have the speed 1.
inline const std::string bar_of_rock = R"([geometry]
box = [1]
degree = 7
subdivisions = 24
[scheme]
preset = "high-order"
[material]
density = 1
vp = 1
[[probe]]
name = "p"
point = [0.43]
[time]
end = 1.3
)";

struct TraceError {
  double l2;       ///< over that of the expected trace
  double largest;  ///< over its peak
};

inline TraceError trace_error(const std::vector<double>& found,
                              const std::vector<double>& expected) {
  REQUIRE(found.size() == expected.size());
  std::vector<double> errors;
  double error = 0.0;
  double all = 0.0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    error += std::pow(errors.emplace_back(found[i] - expected[i]), 2);
    all += std::pow(expected[i], 2);
  }
  return {std::sqrt(error / all), largest_magnitude_in(errors) / largest_magnitude_in(expected)};
}

/// Of a column of the last run's probes, against a function of time.
inline TraceError trace_error(const Trial& trial, const std::string& column,
                              const std::function<double(double)>& exact) {
  std::vector<double> expected = trial.column("probes.csv", "time");
  for (double& value : expected) value = exact(value);
  return trace_error(trial.column("probes.csv", column), expected);
}

/// The kinetic and the strain energy together, at each row of the last run.
inline std::vector<double> held_energies(const Trial& trial) {
  std::vector<double> held;
  for (const std::vector<double>& row : read_rows(trial.path("out/energy.csv")))
    held.push_back(row[1] + row[2]);
  return held;
}

}  // namespace dualdyn::test
