#include "formats/record.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstring>
#include <utility>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

namespace dualdyn {
namespace {

struct Unit {
  const char* name;
  double in_si;
  const char* spellings;
};

constexpr std::array units{
    Unit{"g", 9.80665, "g g's gs"},
    Unit{"cm/s^2", 0.01,
         "gal gals cm/s^2 cm/s2 cm/s² cm/s/s cm/s**2 cm/sec^2 cm/sec2 cm/sec² cm/sec/sec cm/sec**2 "
         "cms2"},
    Unit{"m/s^2", 1.0, "m/s^2 m/s2 m/s² m/s/s m/s**2 m/sec^2 m/sec2 m/sec² m/sec/sec m/sec**2"}};

// Taking these as they stand would be wrong in any system of units that a model is likely to use.
constexpr const char* doubtful_units = "mg %g %-g milli-g ug µg mgal";

/// With a blank for each character that is no part of a unit, such as any kind of bracket.
std::string unit_letters(const std::string& heading) {
  std::string letters = heading;
  for (std::size_t at = 0; (at = letters.find("e.g.", at)) != std::string::npos;)
    letters.replace(at, 4, "    ");
  for (std::size_t i = 0; i < letters.size(); ++i) {
    if (heading.compare(i, 2, "²") == 0 || heading.compare(i, 2, "µ") == 0) {
      ++i;
    } else if (std::isalnum(static_cast<unsigned char>(letters[i])) == 0 &&
               std::strchr("/^*%'-", letters[i]) == nullptr) {
      letters[i] = ' ';
    }
  }
  return letters;
}

bool has_word(const std::string& heading, const char* spellings) {
  const std::string letters = unit_letters(heading);
  const std::vector<std::string_view> found = words(letters);
  const std::vector<std::string_view> wanted = words(spellings);
  return std::find_first_of(found.begin(), found.end(), wanted.begin(), wanted.end()) !=
         found.end();
}

/// Whether a unit stands with a factor, as in "0.001 g" or "g/10", or in parts, as in "cm s^-2".
bool has_composed_unit(const std::string& heading) {
  const std::string letters = unit_letters(heading);
  const std::vector<std::string_view> found = words(letters);
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::string_view word = found[i];
    const std::string_view before = i > 0 ? found[i - 1] : "";
    const bool after_factor = before.find_first_of("0123456789") == 0 &&
                              before.find_first_not_of("0123456789e^-*x") == std::string_view::npos;
    const bool glued = word.size() > 1 && word.back() == 'g' &&
                       word.find_first_not_of("0123456789e^-*x") + 1 == word.size() &&
                       word[0] != 'e';
    if ((word == "g" && after_factor) || glued || word.substr(0, 2) == "g/" ||
        word.substr(0, 2) == "g*" || (before == "cm" && word[0] == 's'))
      return true;
  }
  return false;
}

const Unit* choose_unit(const std::filesystem::path& path, const std::string& heading,
                        const std::optional<std::string>& given) {
  std::vector<const Unit*> named;
  const Unit* chosen = nullptr;
  for (const Unit& unit : units) {
    if (has_word(heading, unit.spellings)) named.push_back(&unit);
    if (given == unit.name) chosen = &unit;
  }
  if (!given &&
      (named.size() > 1 || has_word(heading, doubtful_units) || has_composed_unit(heading))) {
    throw InputError(
        fmt::format("{}: cannot tell the unit from {}; give `units`, and `scale` if need be",
                    path.string(), excerpt(heading)));
  }
  if (given && named.size() == 1 && named.front() != chosen) {
    throw InputError(fmt::format("{} says that it is in {}, not {}; remove `units`", path.string(),
                                 named.front()->name, *given));
  }
  return given || named.empty() ? chosen : named.front();
}

void settle_times(const std::filesystem::path& path, Record& record, std::optional<double> step) {
  if (record.times.empty()) {
    if (!step) {
      throw InputError(path.string() +
                       " has one column and no times; give the time between samples as `step`");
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

Record parse_any_record(const std::filesystem::path& path, const std::vector<Line>& lines) {
  for (const Line& line : lines) {
    if (line.text.size() > longest_record_text) {
      refuse_line(path, line.number, "the line is longer than the limit of 1 MiB");
    }
  }
  // SMC comes first, since its free text may hold the words that mark a PEER header.
  std::optional<Record> record = parse_smc_record(path, lines);
  if (!record) record = parse_peer_record(path, lines);
  return record ? std::move(*record) : parse_column_record(path, lines);
}

}  // namespace

std::vector<std::string> record_units() {
  std::vector<std::string> names;
  names.reserve(units.size());
  for (const Unit& unit : units) names.emplace_back(unit.name);
  return names;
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
  Record record = parse_any_record(path, read_lines(path));
  if (record.values.size() < 2) {
    throw InputError(fmt::format("{}: a record needs two or more samples, found {}", path.string(),
                                 record.values.size()));
  }
  const std::string heading = lower_case(record.heading);
  if (options.acceleration && has_word(heading, "velocity displacement") &&
      heading.find("acc") == std::string::npos) {
    throw InputError(fmt::format("{} is not an acceleration: it says {}", path.string(),
                                 excerpt(record.heading)));
  }
  settle_times(path, record, options.step);
  const Unit* unit = choose_unit(path, heading, options.units);
  for (double& value : record.values) value *= unit != nullptr ? unit->in_si : 1.0;
  check_converted_samples(path, record);
  return {std::move(record.times), std::move(record.values), unit != nullptr ? unit->name : ""};
}

}  // namespace dualdyn
