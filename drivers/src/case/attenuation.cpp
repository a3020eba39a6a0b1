#include "case/attenuation.hpp"

#include <fmt/core.h>

#include "relaxation.hpp"

namespace dualdyn {
namespace {

/// The keys for the P-wave modulus and for the shear modulus: one for both, or one for each.
std::array<std::string, 2> keys_of_moduli(const Section& section, const std::string& both,
                                          const std::string& p_wave, const std::string& shear,
                                          bool scalar) {
  if (scalar || section.has(both)) {
    const std::string key = section.one_of({both, p_wave, shear});
    return {key, key};
  }
  return {p_wave, shear};
}

std::vector<Attenuation::Solid> read_solids(const Section& section, bool scalar) {
  section.refuse_keys({"q", "q_p", "q_s", "band", "solids"},
                      "cannot go with `times`, which gives the solids themselves");
  const std::vector<double> times = section.numbers("times");
  if (times.empty()) section.refuse("times", "needs one or more relaxation times");
  std::vector<std::vector<double>> strengths;
  for (const std::string& key :
       keys_of_moduli(section, "strengths", "p_strengths", "s_strengths", scalar)) {
    if (strengths.emplace_back(section.numbers(key)).size() != times.size())
      section.refuse(key,
                     fmt::format("expected {} numbers, one for each of `times`", times.size()));
  }
  std::vector<Attenuation::Solid> solids;
  for (std::size_t l = 0; l < times.size(); ++l)
    solids.push_back({times[l], strengths[0][l], strengths[1][l]});
  return solids;
}

}  // namespace

Attenuation read_attenuation(const Section& material, bool scalar) {
  const Section section =
      material.table("attenuation", {"q", "q_p", "q_s", "band", "reference_frequency", "solids",
                                     "times", "strengths", "p_strengths", "s_strengths"});
  Attenuation attenuation;
  attenuation.reference_frequency = section.positive("reference_frequency");
  if (section.has("times")) {
    attenuation.solids = read_solids(section, scalar);
    return attenuation;
  }
  section.refuse_keys({"strengths", "p_strengths", "s_strengths"}, "goes only with `times`");
  const auto [p_wave, shear] = keys_of_moduli(section, "q", "q_p", "q_s", scalar);
  attenuation.q_p = section.positive(p_wave);
  attenuation.q_s = section.positive(shear);
  const std::vector<double> band = section.numbers("band");
  if (band.size() != 2) section.refuse("band", "expected two frequencies in Hz, such as [0.1, 10]");
  attenuation.band = {band[0], band[1]};
  if (section.has("solids"))
    attenuation.count = static_cast<int>(section.integer("solids", 1, most_solids));
  return attenuation;
}

void describe_attenuation(Case& into) {
  for (int i = 0; i < static_cast<int>(into.model.materials.size()); ++i) {
    const Relaxation relaxation = find_relaxation(into.model, i);
    if (relaxation.misfit == 0.0) continue;
    const Attenuation& given = *into.model.materials[i].attenuation;
    if (given.reference_frequency < given.band[0] || given.reference_frequency > given.band[1]) {
      into.warnings.push_back(
          material_key(into.model, i) +
          ".attenuation has its reference_frequency outside the band, where Q does not hold");
    }
    (relaxation.misfit > 0.1 ? into.warnings : into.notes)
        .push_back(fmt::format(
            "{}.attenuation: {} standard linear {} Q within {:.1f} % over the band",
            material_key(into.model, i), relaxation.arms.size(),
            relaxation.arms.size() == 1 ? "solid keeps" : "solids keep", 100 * relaxation.misfit));
  }
}

}  // namespace dualdyn
