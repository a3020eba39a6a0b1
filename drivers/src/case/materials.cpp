#include "case/materials.hpp"

#include <cmath>

#include <fmt/core.h>

#include "jump_search.hpp"
#include "material.hpp"
#include "message.hpp"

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
                                      {"area", &material.area}}) {
    for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch) {
      if (function->constant() || material_number(model, patch) != static_cast<int>(number))
        continue;
      const std::optional<Point> place = find_jump(*function, model.patches[patch]);
      if (!place) continue;
      into.warnings.push_back(fmt::format(
          "{}.{} jumps inside patch {}, at {}. Smooth splines cannot follow that, so the results "
          "converge only with order 1; cut the geometry there, as in box = [[0, 24, 30]], and give "
          "each [[material]] a `where`",
          section.path(), key, patch, describe(*place, model.patches[patch].dimension())));
      return;
    }
  }
}

}  // namespace

void read_materials(const Section& root, Case& into) {
  Model& model = into.model;
  const std::vector<Section> sections = root.tables(
      "material",
      {"model", "density", "modulus", "young", "poisson", "plane", "area", "patches", "where"},
      false);
  if (sections.empty()) root.refuse("material", "is missing; add a [material] table");
  for (const Section& section : sections) model.materials.push_back(read_material(section, model));
  for (std::size_t i = 0; i < sections.size(); ++i) warn_of_jumps(sections[i], i, into);
}

}  // namespace dualdyn
