#include "case/histories.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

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

/// `name` is what a warning calls them.
History interpolated(Samples samples, const std::string& name, Quantity quantity, double factor,
                     Case& into) {
  const double first = samples.times.front();
  const double last = samples.times.back();
  into.sampled_spans.push_back({name, first, last});
  History history =
      scaled(piecewise_linear(std::move(samples.times), std::move(samples.values)), factor);
  if (quantity != Quantity::displacement) return history;
  // A support stays where its record ends.
  return [history, first, last](double time) { return history(std::clamp(time, first, last)); };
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

History scaled(History history, double factor) {
  return [history = std::move(history), factor](double time) { return factor * history(time); };
}

History read_recorded(const Section& section, Quantity quantity, Case& into) {
  const RecordOptions options = record_options(section, quantity);
  const std::filesystem::path path = into.origin.file.parent_path() / section.text("file");
  const std::string name = path.filename().string();
  into.record_files.push_back(path);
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
    into.records.add(samples.times);
    into.records.add(samples.values);
    return interpolated(std::move(samples), name, quantity,
                        section.has("scale") ? section.number("scale") : 1.0, into);
  });
}

History read_history(const Section& section, const std::string& key, Quantity quantity,
                     Case& into) {
  if (section.is_table(key))
    return read_recorded(section.table(key, with_record_keys({})), quantity, into);
  if (section.is_list(key))
    return interpolated(read_table(section, key), section.path() + "." + key, quantity, 1.0, into);
  const Formula formula = section.formula(key);
  if (formula.depends_on_space()) section.refuse(key, "may depend only on t, not on x, y or z");
  return formula.history();
}

}  // namespace dualdyn
