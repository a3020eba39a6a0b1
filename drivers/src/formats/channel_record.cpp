#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "formats/record.hpp"
#include "text/numbers.hpp"

// The formats of the California Strong Motion Instrumentation Program and of COSMOS. Both announce
// each series in the line above it:
//
//   12000 points of accel data equally spaced at  .005 sec, in cm/sec2. (8f10.6)
//   42000 acceleration pts, approx  210 secs, units=cm/sec2(04),Format=(1E15.6)

namespace dualdyn {
namespace {

constexpr std::size_t cosmos_step = 61;  // the place of the step in ms among the reals, from 0
constexpr std::size_t csmip_step = 60;   // and of that in seconds, among 100 reals on 13 lines

/// COSMOS gives each unit a number. The others are no motion, but volts, strain and the like.
struct CosmosUnit {
  int code;
  const char* name;
  double factor = 1.0;
};

constexpr std::array cosmos_units{CosmosUnit{2, "g"},        CosmosUnit{4, "cm/s^2"},
                                  CosmosUnit{5, "cm/s"},     CosmosUnit{6, "cm"},
                                  CosmosUnit{7, "in/s^2"},   CosmosUnit{8, "in/s"},
                                  CosmosUnit{9, "inch"},     CosmosUnit{10, "cm/s^2"},
                                  CosmosUnit{11, "g", 1e-3}, CosmosUnit{12, "g", 1e-6}};

struct Series {
  std::size_t line;  ///< the one that announces it, from 0
  std::string quantity;
  std::string units;
  double count;
  double step;
  double unit_code = 0.0;        ///< 0 if unknown
  std::optional<double> null{};  ///< the mark for no value
};

std::string_view between(std::string_view text, std::string_view opening, std::string_view ending) {
  const std::size_t begin = text.find(opening);
  if (begin == std::string_view::npos) return {};
  text.remove_prefix(begin + opening.size());
  return trimmed(text.substr(0, text.find(ending)));
}

double leading_number(std::string_view text) {
  return parse_number(text.substr(0, text.find_first_of(" \t"))).value_or(0.0);
}

/// The width of a field in a Fortran format such as (8F10.6). CSMIP's is 10 where none is stated.
std::size_t field_width(const std::string& lower) {
  const std::size_t bracket = lower.rfind('(');
  const std::vector<std::string_view> parts =
      words(std::string_view(lower).substr(std::min(bracket, lower.size())), "(feis.)");
  const double width = parts.size() > 1 ? parse_number(parts[1]).value_or(0.0) : 0.0;
  return width >= 1 && width < 100 ? static_cast<std::size_t>(width) : 10;
}

/// The `count` numbers under a line. Zeros may fill the last line.
std::vector<double> numbers_under(const std::filesystem::path& path, const std::vector<Line>& lines,
                                  std::size_t announcing, double count) {
  const std::size_t width = field_width(lower_case(lines[announcing].text));
  std::vector<double> values;
  for (std::size_t i = announcing + 1; i < lines.size(); ++i) {
    const auto numbers = parse_fixed_numbers(lines[i].text, width);
    if (!numbers) break;
    values.insert(values.end(), numbers->begin(), numbers->end());
    check_sample_count(path, lines[i], values.size());
  }
  const auto found = [&] { return static_cast<double>(values.size()); };
  while (found() > std::max(0.0, count) && found() < count + 8 && values.back() == 0.0)
    values.pop_back();
  if (found() != count) {
    refuse_line(path, lines[announcing].number,
                fmt::format("this announces {} numbers, but {} follow", count, found()));
  }
  return values;
}

/// CSMIP announces a series with three decimals of its step. The header above it has more.
double precise_step(const std::vector<Line>& lines, std::size_t announcing, double printed) {
  if (announcing < 13) return printed;
  const auto reals = parse_fixed_numbers(lines[announcing - 13 + csmip_step / 8].text, 10);
  const double stated = reals && reals->size() == 8 ? (*reals)[csmip_step % 8] : printed;
  return std::abs(stated - printed) < 0.000501 ? stated : printed;
}

Series csmip_series(const std::vector<Line>& lines, std::size_t announcing, double printed_step,
                    const std::vector<Series>& earlier) {
  const std::string lower = lower_case(lines[announcing].text);
  Series series{announcing, std::string(between(lower, "points of", "data")),
                std::string(between(lower, " sec", "(8")), leading_number(lower), printed_step};
  const bool accelerates = series.quantity.find("acc") == 0;
  if (accelerates) {
    series.step = precise_step(lines, announcing, printed_step);
  } else if (!earlier.empty() && std::abs(earlier.back().step - printed_step) < 0.000501) {
    series.step = earlier.back().step;
  }
  // The format's own units are centimetres and seconds.
  if (std::none_of(series.units.begin(), series.units.end(),
                   [](char c) { return c >= 'a' && c <= 'z'; }))
    series.units = accelerates ? "cm/s^2" : series.quantity.find("dis") == 0 ? "cm" : "cm/s";
  return series;
}

std::vector<Series> find_series(const std::filesystem::path& path, const std::vector<Line>& lines) {
  std::vector<Series> all;
  double step = 0.0;
  std::optional<double> null;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string& text = lines[i].text;
    if (text.size() < 30 || text.find_first_of("pPvV") == std::string::npos) continue;
    const std::string lower = lower_case(text);
    const double count = leading_number(lower);
    if (lower.find("values used when") == 0) null = parse_number(words(lower, " ,:").back());
    if (count < 1) continue;
    if (lower.find("real-header values follow") != std::string::npos) {
      const std::vector<double> reals = numbers_under(path, lines, i, count);
      step = reals.size() > cosmos_step ? reals[cosmos_step] / 1000 : 0.0;
    } else if (const auto at = between(lower, "data equally spaced at", "sec"); !at.empty()) {
      all.push_back(csmip_series(lines, i, leading_number(at), all));
    } else if (step != 0.0 && lower.find("pts,") != std::string::npos) {
      const std::string_view unit = between(lower, "units=", ")");
      all.push_back({i, std::string(between(lower, " ", "pts,")),
                     std::string(between(lower, "units=", "(")), count, step,
                     leading_number(between(unit, "(", ")")), null});
    }
  }
  return all;
}

}  // namespace

std::optional<Record> parse_channel_record(const std::filesystem::path& path,
                                           const std::vector<Line>& lines,
                                           const RecordOptions& options) {
  std::vector<Series> all = find_series(path, lines);
  if (all.empty()) return std::nullopt;
  // A channel of CSMIP has its acceleration, velocity and displacement.
  const auto wanted = std::find_if(all.begin(), all.end(), [&](const Series& series) {
    return series.quantity.find(options.displacement ? "dis" : "acc") != std::string::npos;
  });
  const std::string quantity = (wanted != all.end() ? *wanted : all.front()).quantity;
  all.erase(std::remove_if(all.begin(), all.end(),
                           [&](const Series& series) { return series.quantity != quantity; }),
            all.end());
  const std::size_t number = options.column ? options.column->number : all.size() == 1 ? 1 : 0;
  if (number < 1 || number > all.size()) {
    throw InputError(fmt::format("{0} holds {1} channel{2}; give `column`, a number from 1 to {1}",
                                 path.string(), all.size(), all.size() == 1 ? "" : "s"));
  }
  const Series& series = all[number - 1];
  const Line& line = lines[series.line];
  if (series.units.find("count") != std::string::npos)
    refuse_line(path, line.number, "these are a recorder's raw counts; use the corrected V2 file");
  if (!(series.step > 0.0))
    refuse_line(path, line.number, "the header gives no time between samples");
  const auto* unit =
      std::find_if(cosmos_units.begin(), cosmos_units.end(),
                   [&](const CosmosUnit& own) { return own.code == series.unit_code; });
  const bool coded = unit != cosmos_units.end();
  if (!coded && series.unit_code > 0.0)
    refuse_line(path, line.number,
                fmt::format("unit {} of COSMOS, {}, is no acceleration, velocity or displacement",
                            series.unit_code, excerpt(series.units)));
  Record record;
  record.heading = record.name = series.quantity + " " + (coded ? unit->name : series.units);
  record.values = numbers_under(path, lines, series.line, series.count);
  for (std::size_t i = 0; i < record.values.size(); ++i) {
    if (record.values[i] == series.null && series.null != 0.0)
      refuse_line(path, line.number,
                  fmt::format("sample {} is missing: {} is the mark for no value", i + 1,
                              record.values[i]));
    if (coded) record.values[i] *= unit->factor;
  }
  record.times = even_times(record.values.size(), series.step);
  return record;
}

}  // namespace dualdyn
