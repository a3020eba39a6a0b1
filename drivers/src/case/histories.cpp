#include "case/histories.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "case/sampled_motion.hpp"
#include "formats/record.hpp"

namespace dualdyn {
namespace {

RecordOptions record_options(const Section& section, Quantity quantity) {
  RecordOptions options;
  options.acceleration = quantity == Quantity::acceleration;
  options.displacement = quantity == Quantity::displacement;
  options.scaled = section.has("scale");
  if (section.has("step")) options.step = section.positive("step");
  const auto one_of = [&](const char* key, const Section::Keys& known) {
    return section.has(key) ? std::optional(known[section.match(key, section.text(key), known)])
                            : std::nullopt;
  };
  options.units = one_of("units", record_units());
  options.time_units = one_of("time_units", record_time_units());
  if (section.is_text("column")) {
    options.column = Column{0, section.text("column")};
  } else if (section.has("column")) {
    options.column = Column{static_cast<std::size_t>(section.integer("column", 1, 1'000'000))};
  }
  return options;
}

/// Fewer samples are the corners of a path, unless the case says otherwise.
constexpr std::size_t least_samples_of_curve = 8;

History as_corners(const Samples& samples, const std::string& name, Case& into) {
  const double first = samples.times.front();
  const double last = samples.times.back();
  BoundedHistory lines = *piecewise_linear(samples.times, samples.values).target<BoundedHistory>();
  // A support stays where its record ends.
  lines.value = [value = lines.value, first, last](double time) {
    return value(std::clamp(time, first, last));
  };
  const InitialFields& initial = into.model.initial;
  if (lines(0.0) != 0.0 && initial.displacement.empty() && !initial.equilibrium) {
    into.run_warnings.push_back(
        fmt::format("{} begins at {:.9g} and the body at 0, which is a shock; give "
                    "initial.static = true if none is meant",
                    name, lines(0.0)));
  }
  return lines;
}

TimeFunction as_curve(const SampledMotion& motion, const Samples& samples, const std::string& name,
                      Case& into) {
  const std::optional<double> end = into.planned_end();
  const double last = samples.times.back();
  TimeFunction found{motion.history()};
  const InitialFields& initial = into.model.initial;
  const auto warn = [&](const char* what, double time, const char* cure) {
    into.run_warnings.push_back(
        fmt::format("{} {} at t = {:.9g}, which is a shock; {}", name, what, time, cure));
  };
  const double moment = 1e-3 * (samples.times[1] - samples.times[0]);
  const double velocity = (found.history(moment) - found.history(0.0)) / moment;
  // A support that starts near its top speed is as likely to be a blow as a motion under way.
  const bool is_blow = std::abs(velocity) > 0.5 * motion.peak_velocity();
  found.starts_displaced = initial.displacement.empty() && found.history(0.0) != 0.0;
  found.starts_moving = initial.velocity.empty() && !is_blow && velocity != 0.0;
  if (found.starts_displaced) {
    into.notes.push_back(fmt::format("{} begins at {:.9g}, and the body begins displaced with it",
                                     name, found.history(0.0)));
  }
  if (initial.velocity.empty() && is_blow)
    warn("strikes the body at speed", 0.0, "give initial.velocity if none is meant");
  if (samples.times[0] > 0.0 && motion.jolts_at(0))
    warn("starts abruptly", samples.times[0], "taper its beginning");
  if ((end ? *end > last * (1 + 1e-9) : into.steps.has_value()) &&
      motion.jolts_at(samples.times.size() - 1))
    warn("stops abruptly", last, "taper it, or end the run there");
  return found;
}

/// `name` is what a warning calls them. `cubic` is the case's choice for a displacement, if any.
TimeFunction interpolated(Samples samples, const std::string& name, Quantity quantity,
                          std::optional<bool> cubic, Case& into) {
  into.sampled_spans.push_back({name, samples.times.front(), samples.times.back()});
  History lines = piecewise_linear(samples.times, samples.values);  // which checks the samples
  if (quantity != Quantity::displacement) return {std::move(lines)};
  if (cubic == true && samples.times.size() < 4)
    throw InputError("a cubic interpolation needs four or more samples");
  if (cubic.value_or(samples.times.size() >= least_samples_of_curve)) {
    const SampledMotion motion(samples.times, samples.values);
    if (cubic || motion.is_resolved()) return as_curve(motion, samples, name, into);
    into.run_warnings.push_back(
        name +
        " is too coarse to tell a smooth motion, so its samples are joined by straight lines, "
        "and each is a jump in velocity; in a file's table, choose with `interpolation`");
  }
  return {as_corners(samples, name, into)};
}

Samples read_table(const Section& section, const std::string& key) {
  Samples samples;
  for (const std::vector<double>& row : section.rows(key)) {
    if (row.size() != 2)
      section.refuse(key, "a table is a list of [time, value], such as [[0, 0], [1, 1]]");
    if (!samples.times.empty() && row[0] <= samples.times.back()) {
      section.refuse(
          key, fmt::format("the times must rise, but {} follows {}", row[0], samples.times.back()));
    }
    samples.times.push_back(row[0]);
    samples.values.push_back(row[1]);
  }
  if (samples.times.size() < 2) section.refuse(key, "a table needs two or more rows");
  return samples;
}

}  // namespace

Section::Keys with_record_keys(Section::Keys others) {
  others.insert(others.end(), {"file", "step", "units", "scale", "column", "time_units"});
  return others;
}

TimeFunction read_recorded(const Section& section, Quantity quantity, Case& into) {
  const RecordOptions options = record_options(section, quantity);
  const std::filesystem::path path = into.origin.file.parent_path() / section.text("file");
  const std::string name = path.filename().string();
  into.record_files.push_back(path);
  std::optional<bool> cubic;
  if (section.has("interpolation"))
    cubic = section.choice<bool>("interpolation", {{"linear", false}, {"cubic", true}});
  return section.blame("file", [&] {
    Samples samples = read_record(path, options);
    const bool is_length = samples.units != "g" && samples.units.find('/') == std::string::npos;
    into.notes.push_back(fmt::format(
        "{}: {} samples up to t = {:.9g}, {}", name, samples.values.size(), samples.times.back(),
        samples.units.empty()
            ? "in no unit that is converted, so taken as they are"
            : "read as " + samples.units + " and used in " + (is_length ? "m" : "m/s^2")));
    for (const std::string& warning : samples.warnings)
      into.warnings.push_back(fmt::format("{}: {}", name, warning));
    const double scale = section.has("scale") ? section.number("scale") : 1.0;
    if (samples.units == "g" && std::abs(std::abs(scale) - 9.81) < 0.015) {
      into.warnings.push_back(fmt::format(
          "{} is converted from g already, and scale = {} multiplies that again", name, scale));
    }
    into.records.add(samples.times);
    into.records.add(samples.values);
    TimeFunction found = interpolated(std::move(samples), name, quantity, cubic, into);
    found.history = scaled(found.history, scale);
    return found;
  });
}

TimeFunction read_history(const Section& section, const std::string& key, Quantity quantity,
                          Case& into) {
  if (section.is_table(key)) {
    const bool moves = quantity == Quantity::displacement;
    const Section::Keys keys =
        with_record_keys(moves ? Section::Keys{"interpolation"} : Section::Keys());
    return read_recorded(section.table(key, keys), quantity, into);
  }
  if (section.is_list(key))
    return interpolated(read_table(section, key), section.path() + "." + key, quantity, {}, into);
  const Formula formula = section.formula(key);
  if (formula.depends_on_space()) section.refuse(key, "may depend only on t, not on x, y or z");
  return {formula.history()};
}

}  // namespace dualdyn
