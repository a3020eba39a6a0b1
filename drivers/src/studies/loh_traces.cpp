#include "studies/loh_traces.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <dualdyn/error.hpp>

#include "formats/text_table.hpp"

namespace dualdyn::studies {
namespace {

constexpr Index sample_count = 1126;
constexpr Index quiet_samples = 188;  // the P wave takes more than 1.5 s

double time_of(Index sample) {
  return loh_interval * static_cast<double>(sample);
}

/// A time and three numbers in each row. Throws InputError unless the times reach 9 s.
std::vector<std::array<double, 4>> read_trace_rows(const std::filesystem::path& file) {
  const std::vector<Line> lines = read_lines(file);
  const TextTable table(file, lines);
  std::vector<std::array<double, 4>> rows;
  for (const Line* line : table.rows()) {
    const TextTable::Fields fields = table.split(*line);
    std::array<double, 4>& row = rows.emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) {
      const auto number =
          fields.size() == row.size() ? TextTable::parse_field(fields[i]) : std::nullopt;
      if (!number) refuse_line(file, line->number, "expected a time and three numbers");
      row[i] = *number;
    }
  }
  if (rows.size() < 100 || rows.front()[0] != 0.0 ||
      rows.back()[0] < time_of(sample_count - 1) - 1e-6)
    throw InputError(file.string() + " does not cover the times from 0 to 9 s");
  return rows;
}

}  // namespace

StationTrace station_trace(const std::vector<Point>& velocities, double interval) {
  constexpr Index width = 6;  // of the polynomial's points
  StationTrace trace;
  for (Index i = 0; i < sample_count; ++i) {
    const double place = time_of(i) / interval;
    const Index first = std::clamp<Index>(static_cast<Index>(place) - width / 2 + 1, 0,
                                          static_cast<Index>(velocities.size()) - width);
    Point v{};
    for (Index a = first; a < first + width; ++a) {
      double weight = 1.0;
      for (Index b = first; b < first + width; ++b)
        weight *= a == b ? 1.0 : (place - static_cast<double>(b)) / static_cast<double>(a - b);
      for (int c = 0; c < 3; ++c) v[c] += weight * velocities[a][c];
    }
    trace.push_back({0.6 * v[0] + 0.8 * v[1], 0.6 * v[1] - 0.8 * v[0], v[2]});
  }
  return trace;
}

StationTrace prose_trace(const std::filesystem::path& file, const History& moment) {
  const std::vector<std::array<double, 4>> rows = read_trace_rows(file);
  const auto count = static_cast<Index>(rows.size());
  StationTrace trace(sample_count);
  for (Index lag = 0; lag < sample_count; ++lag) {
    constexpr double moment_step = 1e-5;
    const double time = std::max(time_of(lag), moment_step);
    const double weight = 1e5 * loh_interval *
                          (moment(time + moment_step) - moment(time - moment_step)) /
                          (2 * moment_step);
    for (Index i = 0; i < sample_count; ++i) {
      // The file is one period of a Fourier series, so its end leads on to its start.
      const std::array<double, 4>& row = rows[((i - lag) % count + count) % count];
      trace[i] = {trace[i][0] + weight * row[2], trace[i][1] + weight * row[3],
                  trace[i][2] - weight * row[1]};
    }
  }
  return trace;
}

StationTrace sw4_trace(const std::filesystem::path& file) {
  const std::vector<std::array<double, 4>> rows = read_trace_rows(file);
  std::vector<Point> velocities;
  velocities.reserve(rows.size());
  for (const auto& [time, x, y, z] : rows) velocities.push_back({x, y, z});
  return station_trace(velocities, rows.back()[0] / static_cast<double>(rows.size() - 1));
}

StationTrace without_early_offset(StationTrace trace) {
  for (int c = 0; c < 3; ++c) {
    double sum = 0.0;
    for (Index i = 0; i < quiet_samples; ++i) sum += trace[i][c];
    for (Point& sample : trace) sample[c] -= sum / quiet_samples;
  }
  return trace;
}

StationTrace high_passed(const StationTrace& trace) {
  StationTrace passed = trace;
  for (Index i = 0; i < sample_count; ++i) {
    Point sum{};
    double weights = 0.0;
    for (Index k = 0; k < sample_count; ++k) {
      const double weight = std::exp(-std::pow(time_of(i - k) / 0.5, 2) / 2);
      for (int c = 0; c < 3; ++c) sum[c] += weight * trace[k][c];
      weights += weight;
    }
    for (int c = 0; c < 3; ++c) passed[i][c] -= sum[c] / weights;
  }
  return passed;
}

Point misfits(const StationTrace& trace, const StationTrace& reference) {
  Point found{};
  for (int c = 0; c < 3; ++c) {
    double error = 0.0;
    double all = 0.0;
    for (Index i = 0; i < sample_count; ++i) {
      error += std::pow(trace[i][c] - reference[i][c], 2);
      all += std::pow(reference[i][c], 2);
    }
    found[c] = std::sqrt(error / all);
  }
  return found;
}

}  // namespace dualdyn::studies
