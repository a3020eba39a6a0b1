#include "cases/trial.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

namespace dualdyn::test {

std::vector<std::string> as_options(const Settings& settings) {
  std::vector<std::string> options;
  for (const std::string& setting : settings) options.insert(options.end(), {"--set", setting});
  return options;
}

Json Trial::result(const std::string& command, const std::string& text,
                   const Settings& settings) const {
  const Outcome outcome = execute(command, text, as_options(settings));
  REQUIRE_MESSAGE(outcome.code == 0, outcome.log);
  return outcome.report;
}

std::string Trial::refusal(const std::string& command, const std::string& text,
                           const Settings& settings) const {
  const Outcome outcome = execute(command, text, as_options(settings));
  CHECK_MESSAGE(outcome.code == 2, outcome.log);
  return outcome.log;
}

std::vector<double> Trial::column(const std::string& table, const std::string& name) const {
  const std::string text = read_file(path("out/" + table));
  const std::string header = "," + text.substr(0, text.find('\n')) + ",";
  const std::string before = header.substr(0, header.find("," + name + ","));
  REQUIRE_MESSAGE(before != header, header, " lacks ", name);
  std::vector<double> numbers;
  for (const std::vector<double>& row : read_rows(path("out/" + table)))
    numbers.push_back(row.at(std::count(before.begin(), before.end(), ',')));
  return numbers;
}

std::string warnings_in(const Json& summary) {
  std::string all;
  for (const Json& warning : summary.value("warnings", Json::array()))
    all += warning.get<std::string>() + '\n';
  return all;
}

double final_displacement(const Json& summary, const std::string& probe, int component) {
  return summary.at("probes").at(probe).at("final").at(component);
}

double final_reaction(const Json& summary, const std::string& boundary, int component) {
  return summary.at("reactions").at(boundary).at("final").at(component);
}

double largest_magnitude_in(const std::vector<double>& numbers) {
  const auto [low, high] = std::minmax_element(numbers.begin(), numbers.end());
  return std::max(-*low, *high);
}

std::string sector_file(const std::vector<double>& angles, double outer_radius, double height) {
  const int dimension = height > 0.0 ? 3 : 2;
  std::string text = fmt::format("{0} {0} {1} 0 0\n", dimension, angles.size() - 1);
  for (std::size_t patch = 1; patch < angles.size(); ++patch) {
    text += fmt::format("PATCH {}\n", patch);
    text += dimension == 2 ? "1 2\n2 3\n0 0 1 1\n0 0 0 1 1 1\n"
                           : "1 2 1\n2 3 2\n0 0 1 1\n0 0 0 1 1 1\n0 0 1 1\n";
    const double half = (angles[patch] - angles[patch - 1]) * pi / 360;
    std::array<std::string, 4> rows;  // the weighted x, y and z, and the weights
    for (int point = 0; point < 6 * (dimension - 1); ++point) {
      const int along = point / 2 % 3;
      const double angle = angles[patch - 1] * pi / 180 + along * half;
      const double radius = point % 2 == 0 ? 1.0 : outer_radius;
      const double weight = along == 1 ? std::cos(half) : 1.0;
      const std::array entries{radius * std::cos(angle), radius * std::sin(angle),
                               point < 6 ? 0.0 : weight * height, weight};
      for (int row = 0; row < 4; ++row) rows[row] += fmt::format("{} ", entries[row]);
    }
    for (int row = 0; row < 4; ++row) text += row == 2 && dimension == 2 ? "" : rows[row] + '\n';
  }
  return text;
}

}  // namespace dualdyn::test
