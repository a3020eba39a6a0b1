#include "case/materials.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "case/attenuation.hpp"
#include "case/plasticity.hpp"
#include "jump_search.hpp"
#include "material.hpp"
#include "message.hpp"
#include "shell_checks.hpp"

namespace dualdyn {
namespace {

/// Those inside which the formula holds throughout.
std::vector<int> patches_where(const Section& section, const Model& model) {
  const Formula where = section.formula("where");
  if (where.depends_on_time()) section.refuse("where", "cannot depend on t");
  const Function holds = Formula("(" + where.text() + ") ? 1 : 0").at_time(0.0);
  std::vector<int> patches;
  for (int number = 0; number < static_cast<int>(model.patches.size()); ++number) {
    const Patch& patch = model.patches[number];
    if (const std::optional<Point> border = find_jump(holds, patch)) {
      section.refuse("where", fmt::format("holds in only a part of patch {}; it changes at {}. A "
                                          "material fills whole patches, so cut the geometry there",
                                          number, describe(*border, patch.dimension())));
    }
    if (holds(patch.position({0.47, 0.52, 0.49})) != 0.0) patches.push_back(number);
  }
  if (patches.empty()) section.refuse("where", "holds in no patch");
  return patches;
}

Formula read_coefficient(const Section& section, const std::string& key) {
  const Formula formula = section.formula(key);
  if (formula.depends_on_time()) section.refuse(key, "cannot depend on t");
  return formula;
}

/// Names the key at fault, which the moduli that are made of the speeds could not.
void check_speeds(const Section& section, int material, const Model& model) {
  std::vector<std::pair<std::string, Formula>> speeds;
  for (const char* key : {"vp", "vs"}) {
    if (section.has(key)) speeds.emplace_back(key, section.formula(key));
  }
  const auto check_at = [&](const Point& position, const std::string& where) {
    for (const auto& [key, speed] : speeds) {
      if (!(speed(position, 0.0) > 0.0))
        section.refuse(key, fmt::format("must be positive, but is {}{}; there are no fluids",
                                        speed(position, 0.0), where));
    }
    const double ratio = speeds.front().second(position, 0.0) / speeds.back().second(position, 0.0);
    if (speeds.size() == 2 && !(3 * ratio * ratio > 4))
      section.refuse("vp", fmt::format("must be more than 1.155 times vs, but is {:.4g} times it{}",
                                       ratio, where));
  };
  const auto varies = [](const auto& speed) { return speed.second.depends_on_space(); };
  if (std::none_of(speeds.begin(), speeds.end(), varies)) return check_at({}, "");
  for (int number = 0; number < static_cast<int>(model.patches.size()); ++number) {
    if (material_number(model, number) != material) continue;
    const Patch& patch = model.patches[number];
    for_each_index(whole({5, 5, 5}), [&](const Index3& at) {
      const auto inside = [&](int d) { return (static_cast<double>(at[d]) + 0.5) / 5; };
      const Point position = patch.position({inside(0), inside(1), inside(2)});
      check_at(position, " at " + describe(position, patch.dimension()));
    });
  }
}

/// The moduli from `vp` and `vs`. A bar and a scalar wave have one speed, by either name.
void read_speeds(const Section& section, int dimension, Material& material) {
  section.refuse_keys({"young", "poisson", "modulus"},
                      "cannot go with wave speeds; keep either them or the moduli");
  const auto term = [&](const std::string& key) {
    return "(" + read_coefficient(section, key).text() + ")";
  };
  const auto function = [&](const std::string& text) {
    return section.blame("density", [&] { return Formula(text).at_time(0.0); });
  };
  if (component_count(material, dimension) == 1) {
    material.modulus = material.young =
        function(term("density") + "*" + term(section.one_of({"vp", "vs"})) + "^2");
    return;
  }
  const std::string p = term("vp") + "^2";
  const std::string s = term("vs") + "^2";
  material.young = function(fmt::format("{0}*{2}*(3*{1}-4*{2})/({1}-{2})", term("density"), p, s));
  material.poisson = function(fmt::format("({0}-2*{1})/(2*({0}-{1}))", p, s));
}

bool has_speeds(const Section& section) {
  return section.has("vp") || section.has("vs");
}

Material read_material(const Section& section, const Model& model) {
  const int dimension = model.patches.front().dimension();
  const auto coefficient = [&](const std::string& key) {
    return read_coefficient(section, key).at_time(0.0);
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
  if (section.has("thickness")) {
    material.thickness = coefficient("thickness");
    section.refuse_keys({"plane"}, "has no effect on a shell, which is in plane stress; remove it");
  }
  if (section.has("thickness_points")) {
    if (!material.thickness || !is_plastic(material))
      section.refuse("thickness_points", "goes only with a plastic shell");
    material.thickness_points = static_cast<int>(section.integer("thickness_points", 3, 1000));
  }
  if (has_speeds(section)) {
    read_speeds(section, dimension, material);
  } else if (wave) {
    material.modulus = coefficient("modulus");
  } else {
    material.young = coefficient("young");
    if (dimension > 1 || section.has("poisson")) material.poisson = coefficient("poisson");
  }
  if (section.has("area")) material.area = coefficient("area");
  material.plane_stress = section.choice<bool>("plane", {{"strain", false}, {"stress", true}});
  if (section.has("attenuation"))
    material.attenuation = read_attenuation(section, component_count(material, dimension) == 1);
  read_inelasticity(section, material);
  if (section.has("where")) {
    section.one_of({"patches", "where"});
    material.patches = patches_where(section, model);
  } else if (section.has("patches")) {
    for (const Index patch :
         section.integers("patches", 0, static_cast<Index>(model.patches.size()) - 1))
      material.patches.push_back(static_cast<int>(patch));
  }
  return material;
}

void warn_of_jumps(const Section& section, std::size_t number, Case& into) {
  const Model& model = into.model;
  const Material& material = model.materials[number];
  for (const auto& [key, function] : {std::pair{"density", &material.density},
                                      {"modulus", &material.modulus},
                                      {"young", &material.young},
                                      {"poisson", &material.poisson},
                                      {material.thickness ? "thickness" : "area",
                                       material.thickness ? &*material.thickness : &material.area},
                                      {"yield_stress", &material.plasticity.yield_stress}}) {
    for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch) {
      if (function->constant() || material_number(model, patch) != static_cast<int>(number))
        continue;
      const std::optional<Point> place = find_jump(*function, model.patches[patch]);
      if (!place) continue;
      into.warnings.push_back(fmt::format(
          "{}.{} jumps inside patch {}, at {}. Smooth splines cannot follow that, so the results "
          "converge only with order 1; cut the geometry there, as in box = [[0, 24, 30]], and give "
          "each [[material]] a `where`",
          section.path(),
          section.has(key)    ? key
          : section.has("vs") ? "vs or vp"
                              : "vp",
          patch, describe(*place, model.patches[patch].dimension())));
      return;
    }
  }
}

}  // namespace

void read_materials(const Section& root, Case& into) {
  Model& model = into.model;
  const std::vector<Section> sections =
      root.tables("material",
                  {"model", "density", "modulus", "young", "poisson", "plane", "area", "patches",
                   "where", "vp", "vs", "attenuation", "yield_stress", "hardening", "johnson_cook",
                   "bulk_viscosity", "selective_integration", "thickness", "thickness_points"},
                  false);
  if (sections.empty()) root.refuse("material", "is missing; add a [material] table");
  for (const Section& section : sections) model.materials.push_back(read_material(section, model));
  for (std::size_t i = 0; i < sections.size(); ++i) {
    if (has_speeds(sections[i])) check_speeds(sections[i], static_cast<int>(i), model);
    warn_of_jumps(sections[i], i, into);
  }
  check_shell(model);
}

}  // namespace dualdyn
