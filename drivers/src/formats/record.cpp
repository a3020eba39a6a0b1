#include "formats/record.hpp"

#include <cmath>
#include <utility>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "text/numbers.hpp"

namespace dualdyn {
namespace {

void settle_times(const std::filesystem::path& path, Record& record, std::optional<double> step) {
  if (record.times.empty()) {
    if (!step) {
      throw InputError(path.string() + " has no times; give the time between samples as `step`");
    }
    record.times = even_times(record.values.size(), *step);
  } else if (step && std::abs(record.times[1] - record.times[0] - *step) > 1e-6 * *step) {
    throw InputError(fmt::format("{} has times of its own, which begin {} apart; remove `step`",
                                 path.string(), record.times[1] - record.times[0]));
  }
}

/// Numbers that a file may hold can still overflow, or fall together, once they are converted.
void check_converted_samples(const std::filesystem::path& path, const Record& record) {
  for (std::size_t i = 0; i < record.values.size(); ++i) {
    if (!std::isfinite(record.times[i]) || !std::isfinite(record.values[i]) ||
        (i > 0 && record.times[i] <= record.times[i - 1])) {
      throw InputError(fmt::format("{}: the time or the value of sample {} is out of range",
                                   path.string(), i + 1));
    }
  }
}

Record parse_any_record(const std::filesystem::path& path, const std::vector<Line>& lines,
                        const RecordOptions& options) {
  for (const Line& line : lines) {
    if (line.text.size() > longest_record_text) {
      refuse_line(path, line.number, "the line is longer than the limit of 1 MiB");
    }
  }
  if (std::optional<Record> record = parse_channel_record(path, lines, options))
    return std::move(*record);
  // PEER comes last, since the free text of the others may hold the words that mark its header.
  for (const auto parse :
       {parse_knet_record, parse_esm_record, parse_smc_record, parse_peer_record}) {
    std::optional<Record> record = parse(path, lines);
    if (!record) continue;
    if (options.column && options.column->number != 1)
      throw InputError(path.string() + " holds only one record; remove `column`");
    record->name = record->heading;
    return std::move(*record);
  }
  return parse_column_record(path, lines, options);
}

}  // namespace

std::vector<double> read_numbers(const std::filesystem::path& path, const std::vector<Line>& lines,
                                 std::size_t first) {
  std::vector<double> values;
  for (std::size_t i = first; i < lines.size(); ++i) {
    const auto numbers = parse_packed_numbers(lines[i].text);
    if (!numbers)
      refuse_line(path, lines[i].number, "expected numbers, found " + excerpt(lines[i].text));
    values.insert(values.end(), numbers->begin(), numbers->end());
    check_sample_count(path, lines[i], values.size());
  }
  return values;
}

void check_sample_count(const std::filesystem::path& path, const Line& line, std::size_t count) {
  if (count > most_samples) {
    refuse_line(path, line.number,
                fmt::format("the record has more than the limit of {} numbers", most_samples));
  }
}

std::vector<double> even_times(std::size_t count, double step) {
  std::vector<double> times(count);
  for (std::size_t i = 0; i < count; ++i) times[i] = static_cast<double>(i) * step;
  return times;
}

Samples read_record(const std::filesystem::path& path, const RecordOptions& options) {
  Record record = parse_any_record(path, read_lines(path), options);
  if (record.values.size() < 2) {
    throw InputError(fmt::format("{}: a record needs two or more samples, found {}", path.string(),
                                 record.values.size()));
  }
  if (record.times.empty() && options.time_units && options.time_units != "s") {
    throw InputError(path.string() +
                     " has no times for `time_units` to convert; give `step` in the model's unit");
  }
  std::string units = convert_units(path, options, record);
  settle_times(path, record, options.step);
  check_converted_samples(path, record);
  return {std::move(record.times), std::move(record.values), std::move(units),
          std::move(record.warnings)};
}

}  // namespace dualdyn
