#include "case/case_file.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "case/advice.hpp"
#include "case/attenuation.hpp"
#include "case/conditions.hpp"
#include "case/contacts.hpp"
#include "case/geometry_section.hpp"
#include "case/materials.hpp"
#include "case/names.hpp"
#include "case/sides.hpp"
#include "material.hpp"
#include "message.hpp"
#include "text/text_file.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

constexpr Index case_version = 1;
constexpr Index most_steps = 1'000'000'000'000'000;

/// A restart may change how long a run is, what it writes and which kernel it takes, and files may
/// have moved. The patches have a digest.
void complete_identity(const Section& root, Case& into) {
  for (const auto& [key, value] : root.flattened()) {
    const std::string table = key.substr(0, key.find('.'));
    const std::string last = key.substr(key.rfind('.') + 1);
    if (table != "time" && table != "output" && table != "exact" && key != "version" &&
        key != "scheme.kernel" && last != "file" && key.rfind("geometry.patch", 0) != 0)
      into.identity[key] = value;
  }
  into.identity["time.integrator"] = name_of(into.stepping.integrator, integrator_names());
  into.identity["records"] = into.records.text();
}

VectorFunction read_initial_field(const Section& section, const std::string& key,
                                  const std::shared_ptr<const BulkField>& given, Case& into) {
  if (given) {
    into.identity["initial." + key] = "given by the calling program";
    return as_functions(given, component_count(into.model));
  }
  VectorFunction field;
  if (!section.has(key)) return field;
  for (const Formula& formula : section.formulas(key)) field.push_back(formula.at_time(0.0));
  return field;
}

/// Rayleigh's damping with the ratio at two frequencies, or mass damping with it at one.
Damping damping_of_ratio(const Section& section) {
  const double ratio = section.number("ratio");
  if (ratio < 0.0 || ratio > 1.0)
    section.refuse("ratio",
                   fmt::format("must be from 0 to 1, such as 0.05 for 5 %, not {}", ratio));
  std::vector<double> omega = section.numbers("frequencies");
  if (omega.size() > 2 || omega.empty() || *std::min_element(omega.begin(), omega.end()) <= 0.0)
    section.refuse("frequencies", "expected one or two positive numbers, in Hz");
  for (double& entry : omega) entry *= 2 * std::acos(-1.0);
  if (omega.size() == 1) return {2 * ratio * omega[0], 0.0};
  const double sum = omega[0] + omega[1];
  return {2 * ratio * omega[0] * omega[1] / sum, 2 * ratio / sum};
}

void read_damping(const Section& root, Case& into) {
  const Section section = root.table("damping", {"mass", "stiffness", "ratio", "frequencies"});
  Damping& damping = into.model.damping;
  if (section.has("ratio") || section.has("frequencies")) {
    damping = damping_of_ratio(section);
    section.one_of({"ratio", "mass", "stiffness"});
    into.notes.push_back(fmt::format("damping.ratio gives mass = {:.6g} and stiffness = {:.6g}",
                                     damping.mass, damping.stiffness));
  }
  if (section.has("mass")) damping.mass = section.number("mass");
  if (section.has("stiffness")) damping.stiffness = section.number("stiffness");
}

void read_scheme(const Section& root, int dimension, Case& into) {
  const Section section =
      root.table("scheme", {"preset", "mass", "reproduction", "corrections", "end_masses",
                            "tolerance", "quadrature", "kernel", "precision"});
  const Preset& preset = into.preset = section.choice("preset", preset_names());
  into.stepping.integrator = preset.integrator;
  Scheme& scheme = into.model.scheme;
  scheme =
      section.has("mass") ? preset.with_mass(section.choice("mass", mass_names())) : preset.scheme;
  scheme.precision = section.choice("precision", precision_names());
  if (section.has("end_masses")) scheme.end_masses = section.flag("end_masses");
  if (section.has("corrections"))
    scheme.corrections = static_cast<int>(section.integer("corrections", 0, 100));
  if (section.has("tolerance")) scheme.tolerance = section.number("tolerance");
  if (section.has("reproduction")) {
    scheme.reproduction = per_direction<int>(section, "reproduction", dimension, 0, max_degree);
  }
  if (section.has("quadrature"))
    scheme.quadrature = section.choice("quadrature", quadrature_names());
  scheme.kernel = section.choice("kernel", kernel_names());
}

void read_time(const Section& root, Case& into) {
  const Section section = root.table("time", {"end", "steps", "step", "integrator"});
  if (section.has("integrator"))
    into.stepping.integrator = section.choice("integrator", integrator_names());
  if (section.has("end") && section.has("steps")) {
    // An override of one replaces the file's other.
    const auto overridden = [&](const char* key) {
      return into.origin.places.at(key).rfind("--set", 0) == 0;
    };
    if (overridden("time.end") == overridden("time.steps")) section.one_of({"end", "steps"});
    if (overridden("time.end")) {
      into.stepping.end = section.positive("end");
    } else {
      into.steps = section.integer("steps", 0, most_steps);
    }
  } else if (section.has("end")) {
    into.stepping.end = section.positive("end");
  } else if (section.has("steps")) {
    into.steps = section.integer("steps", 0, most_steps);
  }
  if (section.has("step")) into.stepping.step = section.positive("step");
}

void read_output(const Section& root, Case& into) {
  const Section section =
      root.table("output", {"fields_every", "field_samples", "probe_steps", "energy_steps",
                            "checkpoint_every", "seismograms", "fields_on", "stresses", "moments"});
  if (section.has("checkpoint_every"))
    into.output.checkpoint_every = section.positive("checkpoint_every");
  if (section.has("fields_every")) into.output.fields_every = section.positive("fields_every");
  if (section.has("fields_on")) {
    if (into.model.patches.front().dimension() == 1)
      section.refuse("fields_on", "needs a body in 2D or 3D");
    into.output.field_sides = read_sides(section.table("fields_on", with_side_keys({})), into);
  }
  into.output.sampling = section.has("field_samples")
                             ? FrameSampling{section.integer("field_samples", 1, 16), 0}
                             : default_sampling(into.model, into.output.field_sides);
  // They add columns to the tables, so a restart cannot change them.
  for (const auto& [key, flag] : {std::pair{"stresses", &into.stepping.probe_stresses},
                                  {"moments", &into.stepping.reaction_moments}}) {
    *flag = section.has(key) && section.flag(key);
    if (*flag) into.identity[std::string("output.") + key] = "true";
  }
  if (into.stepping.probe_stresses && into.model.probes.empty())
    section.refuse("stresses", "are those of the probes, but there is no [[probe]]");
  if (into.stepping.reaction_moments && into.model.prescribed_motions.empty())
    section.refuse("moments", "are those of the supports, but no [[boundary]] has a `name`");
  if (section.has("probe_steps"))
    into.output.probe_steps = section.integer("probe_steps", 1, most_steps);
  if (section.has("energy_steps"))
    into.stepping.energy_interval = section.integer("energy_steps", 1, most_steps);
  for (const std::string& name :
       section.has("seismograms") ? section.texts("seismograms") : Section::Keys())
    into.output.seismograms.insert(
        "uva"[section.match("seismograms", name, {"displacement", "velocity", "acceleration"})]);
  if (!into.output.seismograms.empty() && into.model.probes.empty())
    section.refuse("seismograms", "are those of the probes, but there is no [[probe]]");
}

void read_exact(const Section& root, Case& into) {
  const Section section = root.table("exact", {"displacement"});
  if (!root.has("exact")) return;
  into.exact = section.formulas("displacement");
  const int components = component_count(into.model);
  if (static_cast<int>(into.exact.size()) != components) {
    section.refuse("displacement",
                   fmt::format("expected {} components, found {}", components, into.exact.size()));
  }
  // It is needed only at the end, which is too late to find a fault in it.
  for (const Formula& formula : into.exact) {
    if (formula.depends_on_time() && !into.stepping.end) continue;
    for_each_index(whole({4, 4, 4}), [&](const Index3& at) {
      const auto inside = [&](int d) { return (static_cast<double>(at[d]) + 0.4142) / 4; };
      const Point position = into.model.patches.front().position({inside(0), inside(1), inside(2)});
      if (!std::isfinite(formula(position, into.stepping.end.value_or(0.0)))) {
        section.refuse(
            "displacement",
            "is not finite at " + describe(position, into.model.patches.front().dimension()));
      }
    });
  }
}

void read_sections(const Section& root, const GivenInitial& given, Case& into) {
  if (root.has("version") && root.integer("version", 1, most_steps) > case_version) {
    root.refuse("version",
                fmt::format("this dualdyn reads cases up to version {}; update it", case_version));
  }
  Model& model = into.model;
  read_geometry_section(root, into);
  const int dimension = model.patches.front().dimension();
  read_materials(root, into);
  const Section initial = root.table("initial", {"displacement", "velocity", "static"});
  model.initial = {read_initial_field(initial, "displacement", given.displacement, into),
                   read_initial_field(initial, "velocity", given.velocity, into),
                   initial.has("static") && initial.flag("static")};
  read_damping(root, into);
  read_scheme(root, dimension, into);
  read_time(root, into);
  read_conditions(root, into);
  read_contacts(root, into);
  read_exact(root, into);
  read_output(root, into);
  validate(model);
  complete_identity(root, into);
  describe_attenuation(into);
  add_advice(into);
}

/// Turns the key of one of the model's probes into that of the table which made it.
InputError with_key_of_table(const InputError& error, const std::vector<Origin::ProbeKey>& probes) {
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const std::string own = fmt::format("probe[{}]", i);
    if (error.key().rfind(own, 0) != 0) continue;
    const Origin::ProbeKey& probe = probes[i];
    if (probe.list.empty()) return {probe.table + error.key().substr(own.size()), error.reason()};
    return {probe.table + "." + probe.list, fmt::format("\"{}\": {}", probe.name, error.reason())};
  }
  return error;
}

}  // namespace

InputError Origin::locate(const InputError& found) const {
  if (found.key().empty() || found.key().rfind("--", 0) == 0) return found;
  const InputError error = with_key_of_table(found, probe_keys);
  // A key that is missing is placed at its table.
  std::string key = error.key();
  while (!key.empty() && places.count(key) == 0) {
    const std::size_t cut = key.find_last_of(".[");
    key.resize(cut == std::string::npos ? 0 : cut);
  }
  const bool in_geometry = error.key() == "geometry" && !geometry_file.empty();
  return InputError(fmt::format("{}: {}: {}{}", key.empty() ? file.string() : places.at(key),
                                error.key(), in_geometry ? geometry_file.string() + ": " : "",
                                error.reason()));
}

Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides,
               const GivenInitial& given, const std::optional<std::string>& contents) {
  const std::string text = contents ? *contents : read_text(file, LegacyBytes::refuse);
  Case result;
  result.origin.file = file;
  result.origin.guard([&] {
    read_sections(Section::open(file, text, overrides,
                                {"version", "constants", "geometry", "material", "boundary", "load",
                                 "ground_motion", "initial", "damping", "scheme", "time", "exact",
                                 "probe", "output", "contact"},
                                result.origin.places),
                  given, result);
  });
  return result;
}

}  // namespace dualdyn
