#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstring>
#include <utility>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "formats/record.hpp"

namespace dualdyn {
namespace {

struct Unit {
  const char* name;
  double in_si;
  const char* spellings;
  /// Whether a model may well be in this unit, so that it is converted only on request.
  bool of_models = false;
};

constexpr std::array acceleration_units{
    Unit{"g", 9.80665, "g g's gs gn a/g acc/g accel/g acceleration/g accg"},
    Unit{"cm/s^2", 0.01,
         "gal gals cm/s^2 cm/s2 cm/s² cm/s/s cm/s**2 cm/sec^2 cm/sec2 cm/sec² cm/sec/sec cm/sec**2 "
         "cms2"},
    Unit{"m/s^2", 1.0, "m/s^2 m/s2 m/s² m/s/s m/s**2 m/sec^2 m/sec2 m/sec² m/sec/sec m/sec**2"},
    Unit{"mm/s^2", 1e-3,
         "mm/s^2 mm/s2 mm/s² mm/s/s mm/s**2 mm/sec^2 mm/sec2 mm/sec² mm/sec/sec mm/sec**2", true},
    Unit{"in/s^2", 0.0254,
         "in/s^2 in/s2 in/s² in/s/s in/s**2 in/sec^2 in/sec2 in/sec² in/sec/sec in/sec**2 inch/s^2 "
         "inch/s2 inch/sec^2 inch/sec2 inch/sec/sec inches/s^2 inches/sec^2 inches/sec2 "
         "inches/sec/sec",
         true},
    Unit{"ft/s^2", 0.3048,
         "ft/s^2 ft/s2 ft/s² ft/s/s ft/s**2 ft/sec^2 ft/sec2 ft/sec² ft/sec/sec ft/sec**2 feet/s^2 "
         "feet/sec^2 feet/sec2 feet/sec/sec",
         true}};

constexpr std::array length_units{
    Unit{"m", 1.0, "m metres meters"}, Unit{"cm", 0.01, "cm centimetres centimeters", true},
    Unit{"mm", 1e-3, "mm millimetres millimeters", true}, Unit{"in", 0.0254, "inch inches", true},
    Unit{"ft", 0.3048, "ft feet", true}};

constexpr std::array time_units{
    Unit{"s", 1.0, "s sec secs second seconds"},
    Unit{"ms", 1e-3, "ms msec millisec millisecond milliseconds"},
    Unit{"us", 1e-6, "us µs usec µsec microsec microsecond microseconds", true},
    Unit{"ns", 1e-9, "ns nsec nanosecond nanoseconds", true},
    Unit{"min", 60.0, "min mins minute minutes", true},
    Unit{"h", 3600.0, "h hr hrs hour hours", true}};

constexpr const char* speed_units =
    "m/s cm/s mm/s in/s ft/s m/sec cm/sec mm/sec in/sec ft/sec kine";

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

/// Such as the "10^-3" behind a unit.
bool is_factor(std::string_view word) {
  return word == "*" || word.find("10^") != std::string_view::npos || word.substr(0, 3) == "1e-" ||
         word.substr(0, 2) == "x1";
}

/// Whether a name has a unit of length or of acceleration that none of the lists has.
bool has_rare_unit(const std::string& name, bool of_length) {
  const std::string letters = unit_letters(name);
  const std::vector<std::string_view> rare = words("µm um nm dm km micron microns");
  const std::vector<std::string_view> found = words(letters);
  return std::any_of(found.begin(), found.end(), [&](std::string_view word) {
    const std::size_t bar = word.find("/s");
    return (of_length || bar != std::string_view::npos) &&
           std::count(rare.begin(), rare.end(), word.substr(0, bar)) > 0;
  });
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
    const bool follows_g = before == "g" || (i > 1 && before == "x" && found[i - 2] == "g");
    const bool glued = word.size() > 1 && word.back() == 'g' &&
                       word.find_first_not_of("0123456789e^-*x") + 1 == word.size() &&
                       word[0] != 'e';
    if ((word == "g" && after_factor) || glued || (follows_g && is_factor(word)) ||
        word.substr(0, 2) == "g/" || word.substr(0, 2) == "g*" ||
        (before == "cm" && word[0] == 's'))
      return true;
  }
  return false;
}

/// In lower case, and with one spelling for micro and for inches in brackets.
std::string plain_heading(const std::string& text) {
  std::string plain = lower_case(text);
  for (const auto& [old, with] : {std::pair{"\u03BC", "µ"},
                                  {"(in)", "(inch)"},
                                  {"[in]", "[inch]"},
                                  {"units of in", "units of inch "}}) {
    const std::size_t at = plain.find(old);
    if (at != std::string::npos && plain.compare(at + std::strlen(old), 1, "/") != 0)
      plain.replace(at, std::strlen(old), with);
  }
  return plain;
}

template <class Units>
std::vector<const Unit*> units_in(const std::string& heading, const Units& units) {
  std::vector<const Unit*> named;
  for (const Unit& unit : units) {
    if (has_word(heading, unit.spellings)) named.push_back(&unit);
  }
  return named;
}

template <class Units>
const Unit* unit_called(const std::optional<std::string>& name, const Units& units) {
  const auto found =
      std::find_if(units.begin(), units.end(), [&](const Unit& unit) { return name == unit.name; });
  return found == units.end() ? nullptr : &*found;
}

void check_quantity(const std::filesystem::path& path, const RecordOptions& options,
                    Record& record) {
  const std::string heading = plain_heading(record.heading);
  const std::string name = plain_heading(record.name);
  const bool accelerates = !units_in(name, acceleration_units).empty();
  const bool moves = has_word(name, speed_units) || has_word(name, "velocity vel veloc");
  const bool is_length =
      !units_in(name, length_units).empty() || has_word(name, "displacement disp displ");
  const bool says_other =
      has_word(heading, "velocity displacement") && heading.find("acc") == std::string::npos;
  const bool named_other =
      (moves || is_length) && !accelerates && name.find("acc") == std::string::npos;
  if (options.acceleration && (says_other || (named_other && !options.units))) {
    throw InputError(fmt::format("{} is not an acceleration: it says {}", path.string(),
                                 excerpt(says_other ? record.heading : record.name)));
  }
  if (options.displacement && !is_length &&
      (moves || accelerates || name.find("acc") != std::string::npos)) {
    record.warnings.push_back(
        fmt::format("it is used as a displacement, but says {}; give the displacement record, or "
                    "use an acceleration under [ground_motion]",
                    excerpt(record.name)));
  }
}

const Unit* choose_unit(const std::filesystem::path& path, const RecordOptions& options,
                        const Record& record) {
  const std::string heading = plain_heading(record.heading);
  const std::optional<std::string>& given = options.units;
  std::vector<const Unit*> named = units_in(heading, acceleration_units);
  if (options.displacement && named.empty())
    named = units_in(plain_heading(record.name), length_units);
  const Unit* length = unit_called(given, length_units);
  if (length != nullptr && options.acceleration)
    throw InputError(fmt::format("`units` must be those of an acceleration, not {}", *given));
  const Unit* chosen = length != nullptr ? length : unit_called(given, acceleration_units);
  if (!given &&
      (named.size() > 1 || has_word(heading, doubtful_units) || has_composed_unit(heading))) {
    throw InputError(
        fmt::format("{}: cannot tell the unit from {}; give `units`, and `scale` if need be",
                    path.string(), excerpt(heading)));
  }
  if (!options.scaled && (options.acceleration || options.displacement) &&
      has_rare_unit(plain_heading(record.name), options.displacement)) {
    throw InputError(
        fmt::format("{}: the unit in {} is not converted; give `scale`, which is 1 if your model "
                    "is in that unit",
                    path.string(), excerpt(record.name)));
  }
  const Unit* stated = named.size() == 1 ? named.front() : nullptr;
  // A factor beside `units` may be what converts a unit of models.
  if (given && stated != nullptr && stated != chosen && !(stated->of_models && options.scaled)) {
    throw InputError(fmt::format("{} says that it is in {}, not {}; remove `units`", path.string(),
                                 stated->name, *given));
  }
  if (given || stated == nullptr || !stated->of_models) return given ? chosen : stated;
  if (options.scaled) return nullptr;
  throw InputError(
      fmt::format("{0} is in {1}, and your model may or may not be. Give units = "
                  "\"{1}\" to convert it to metres, or scale = 1 to take it as it is",
                  path.string(), stated->name));
}

/// Values that are converted show that the model is in SI.
void convert_times(const RecordOptions& options, bool in_si, Record& record) {
  const Unit* unit = unit_called(options.time_units, time_units);
  const std::vector<const Unit*> named = units_in(plain_heading(record.time_name), time_units);
  if (unit == nullptr && !named.empty()) {
    unit = named.back();
    if (unit->of_models && !in_si) {
      record.warnings.push_back(
          fmt::format("its times are in {0}, and are taken as they are. Give time_units = \"{0}\" "
                      "to convert them to seconds, or \"s\" to keep them",
                      unit->name));
      return;
    }
  }
  if (unit == nullptr) return;
  // A division by 1000 is exact where a product with 0.001 is not.
  for (double& time : record.times)
    time = unit->in_si < 1.0 ? time / std::round(1 / unit->in_si) : time * unit->in_si;
}

template <class Units>
void add_names(const Units& units, std::vector<std::string>& names) {
  for (const Unit& unit : units) names.emplace_back(unit.name);
}

}  // namespace

std::vector<std::string> record_units() {
  std::vector<std::string> names;
  add_names(acceleration_units, names);
  add_names(length_units, names);
  return names;
}

std::vector<std::string> record_time_units() {
  std::vector<std::string> names;
  add_names(time_units, names);
  return names;
}

std::string convert_units(const std::filesystem::path& path, const RecordOptions& options,
                          Record& record) {
  check_quantity(path, options, record);
  const Unit* unit = choose_unit(path, options, record);
  for (double& value : record.values) value *= unit != nullptr ? unit->in_si : 1.0;
  convert_times(options, unit != nullptr, record);
  return unit != nullptr ? unit->name : "";
}

}  // namespace dualdyn
