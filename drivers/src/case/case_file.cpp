#include "case/case_file.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "case/conditions.hpp"
#include "case/names.hpp"
#include "case/sides.hpp"
#include "material.hpp"
#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

constexpr Index case_version = 1;
constexpr Index most_steps = 1'000'000'000'000'000;

/// One number for all directions, or one for each.
template <class Integer>
std::array<Integer, 3> per_direction(const Section& section, const std::string& key, int dimension,
                                     Index least, Index most) {
  const std::vector<Index> given = section.integers(key, least, most);
  if (given.size() != 1 && static_cast<int>(given.size()) != dimension) {
    section.refuse(key, fmt::format("expected one number or one per direction, {}, found {}",
                                    dimension, given.size()));
  }
  std::array<Integer, 3> values{};
  for (std::size_t d = 0; d < 3; ++d)
    values[d] = static_cast<Integer>(given[std::min(d, given.size() - 1)]);
  return values;
}

std::string digest_of(const GeometryFile& geometry) {
  Digest digest;
  for (const Patch& patch : geometry.patches) {
    for (const KnotVector& knots : patch.knots()) digest.add(knots.knots());
    for (const Point& point : patch.control_points())
      digest.add(std::vector(point.begin(), point.end()));
    digest.add(patch.weights());
  }
  for (const auto& [number, sides] : geometry.boundaries) {
    for (const Side& side : sides)
      digest.add(fmt::format("{} {} {};", number, side.patch, side_name(side)));
  }
  return digest.text();
}

/// A restart may change how long a run is, what it writes and which kernel it takes, and files may
/// have moved.
void complete_identity(const Section& root, Case& into) {
  for (const auto& [key, value] : root.flattened()) {
    const std::string table = key.substr(0, key.find('.'));
    const std::string last = key.substr(key.rfind('.') + 1);
    if (table != "time" && table != "output" && table != "exact" && key != "version" &&
        key != "scheme.kernel" && last != "file")
      into.identity[key] = value;
  }
  into.identity["time.integrator"] = name_of(into.stepping.integrator, integrator_names());
  into.identity["records"] = into.records.text();
}

void read_geometry_section(const Section& root, Case& into) {
  const Section section = root.table("geometry", {"file", "box", "scale", "degree", "subdivisions",
                                                  "widen_ends", "tolerance", "join"});
  Model& model = into.model;
  GeometryFile geometry;
  if (section.one_of({"file", "box"}) == "file") {
    into.origin.geometry_file = into.origin.file.parent_path() / section.text("file");
    geometry = section.blame("file", [&] { return read_geometry_file(into.origin.geometry_file); });
  } else {
    geometry.patches = {section.blame("box", [&] { return Patch::box(section.numbers("box")); })};
  }
  into.identity["geometry"] = digest_of(geometry);
  if (section.has("scale")) {
    for (Patch& patch : geometry.patches) {
      patch = section.blame("scale", [&] { return patch.scaled(section.number("scale")); });
    }
  }
  if (section.has("join")) model.joining.enabled = section.flag("join");
  if (section.has("tolerance")) model.joining.tolerance = section.positive("tolerance");
  into.topology = checked_topology(geometry, model.joining);
  into.boundaries = std::move(geometry.boundaries);
  model.patches = std::move(geometry.patches);
  const int dimension = model.patches.front().dimension();
  if (section.has("degree")) {
    model.refinement.degree = per_direction<int>(section, "degree", dimension, 1, max_degree);
  }
  if (section.has("widen_ends")) model.refinement.widen_ends = section.flag("widen_ends");
  if (section.has("subdivisions")) {
    model.refinement.subdivisions =
        per_direction<Index>(section, "subdivisions", dimension, 1, most_steps);
  }
}

Material read_material(const Section& section, const Model& model) {
  const int dimension = model.patches.front().dimension();
  const auto coefficient = [&](const std::string& key) {
    const Formula formula = section.formula(key);
    if (formula.depends_on_time()) section.refuse(key, "cannot depend on t");
    return formula.at_time(0.0);
  };
  Material material;
  material.model = section.choice("model", material_names());
  const bool wave = material.model == MaterialModel::wave;
  for (const std::string& key :
       wave ? Section::Keys{"young", "poisson", "plane"} : Section::Keys{"modulus"}) {
    if (section.has(key)) {
      section.refuse(
          key, wave ? "does not go with model = \"wave\", which takes density and modulus"
                    : "goes with model = \"wave\"; an elastic material takes young and poisson");
    }
  }
  material.density = coefficient("density");
  if (wave) {
    material.modulus = coefficient("modulus");
  } else {
    material.young = coefficient("young");
    if (dimension > 1 || section.has("poisson")) material.poisson = coefficient("poisson");
  }
  if (section.has("area")) material.area = coefficient("area");
  material.plane_stress = section.choice<bool>("plane", {{"strain", false}, {"stress", true}});
  if (section.has("patches")) {
    for (const Index patch :
         section.integers("patches", 0, static_cast<Index>(model.patches.size()) - 1))
      material.patches.push_back(static_cast<int>(patch));
  }
  return material;
}

VectorFunction read_initial_field(const Section& section, const std::string& key) {
  VectorFunction field;
  if (!section.has(key)) return field;
  for (const Formula& formula : section.formulas(key)) field.push_back(formula.at_time(0.0));
  return field;
}

void read_damping(const Section& root, Damping& damping) {
  const Section section = root.table("damping", {"mass", "stiffness"});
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
  const Section section = root.table("output", {"fields_every", "field_samples", "probe_steps",
                                                "energy_steps", "checkpoint_every"});
  if (section.has("checkpoint_every"))
    into.output.checkpoint_every = section.positive("checkpoint_every");
  if (section.has("fields_every")) into.output.fields_every = section.positive("fields_every");
  if (section.has("field_samples"))
    into.output.field_samples = section.integer("field_samples", 1, 16);
  if (section.has("probe_steps"))
    into.output.probe_steps = section.integer("probe_steps", 1, most_steps);
  if (section.has("energy_steps"))
    into.stepping.energy_interval = section.integer("energy_steps", 1, most_steps);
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

void warn_of_idle_input(Case& into) {
  const Model& model = into.model;
  if (!model.ground_motions.empty() && model.supports.empty() && model.prescribed_motions.empty() &&
      model.absorbing_sides.empty()) {
    into.warnings.emplace_back(
        "the ground motion has no support to act through, so the results are only the ground's own "
        "motion, reversed; add a [[boundary]] with `fix`");
  }
  std::optional<double> end = into.stepping.end;
  if (into.steps && into.stepping.step)
    end = static_cast<double>(*into.steps) * *into.stepping.step;
  for (const SampledSpan& span : into.sampled_spans) {
    if (span.last > 0.0 && !(end && span.first > *end)) continue;
    into.warnings.push_back(fmt::format(
        "{} has the times {:.9g} to {:.9g}, which lie outside the run; it begins at t = 0",
        span.name, span.first, span.last));
  }
}

void read_sections(const Section& root, Case& into) {
  if (root.has("version") && root.integer("version", 1, most_steps) > case_version) {
    root.refuse("version",
                fmt::format("this dualdyn reads cases up to version {}; update it", case_version));
  }
  Model& model = into.model;
  read_geometry_section(root, into);
  const int dimension = model.patches.front().dimension();
  for (const Section& section :
       root.tables("material",
                   {"model", "density", "modulus", "young", "poisson", "plane", "area", "patches"},
                   false)) {
    model.materials.push_back(read_material(section, model));
  }
  if (model.materials.empty()) root.refuse("material", "is missing; add a [material] table");
  read_conditions(root, into);
  const Section initial = root.table("initial", {"displacement", "velocity"});
  model.initial = {read_initial_field(initial, "displacement"),
                   read_initial_field(initial, "velocity")};
  read_damping(root, model.damping);
  read_scheme(root, dimension, into);
  read_time(root, into);
  read_exact(root, into);
  read_output(root, into);
  validate(model);
  complete_identity(root, into);
  warn_of_idle_input(into);
}

}  // namespace

InputError Origin::locate(const InputError& error) const {
  if (error.key().empty() || error.key().rfind("--", 0) == 0) return error;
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

Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  Case result;
  result.origin.file = file;
  result.origin.guard([&] {
    read_sections(Section::open(file, overrides,
                                {"version", "constants", "geometry", "material", "boundary", "load",
                                 "ground_motion", "initial", "damping", "scheme", "time", "exact",
                                 "probe", "output"},
                                result.origin.places),
                  result);
  });
  return result;
}

}  // namespace dualdyn
