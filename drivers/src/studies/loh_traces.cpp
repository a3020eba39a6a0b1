#include "studies/loh_traces.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <dualdyn/error.hpp>

#include "formats/text_table.hpp"
#include "run/resampling.hpp"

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
      rows.back()[0] < time_of(sample_count - 1) - 1e-9)
    throw InputError(file.string() + " does not cover the times from 0 to 9 s");
  return rows;
}

}  // namespace

StationTrace station_trace(const std::vector<Point>& velocities, double interval) {
  std::vector<double> times;
  std::array<std::vector<double>, 3> parts;
  for (const auto& [x, y, z] : velocities) {
    times.push_back(interval * static_cast<double>(times.size()));
    parts[0].push_back(0.6 * x + 0.8 * y);
    parts[1].push_back(0.6 * y - 0.8 * x);
    parts[2].push_back(z);
  }
  const Resampling resampled(times, 0.0, loh_interval);
  StationTrace trace(sample_count);
  for (int c = 0; c < 3; ++c) {
    const std::vector<double> samples = resampled(parts[c]);
    for (Index i = 0; i < sample_count; ++i) trace[i][c] = samples.at(i);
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
