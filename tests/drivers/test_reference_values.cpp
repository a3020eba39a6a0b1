#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {
namespace {

/// The case of an entry of the reference values. JSON's strings and numbers are TOML too.
std::string reference_case(const Json& entry, const std::filesystem::path& data) {
  const std::string geometry = entry["geometry"];
  std::string text = "[geometry]\n";
  text += contains(geometry, "=") ? geometry
                                  : "file = " + Json((data / "geopdes" / geometry).string()).dump();
  for (const char* key : {"scale", "degree", "subdivisions"}) {
    if (entry.contains(key)) text += "\n" + std::string(key) + " = " + entry[key].dump();
  }
  text += "\n[material]\n";
  for (const auto& item : entry["material"].items())
    text += item.key() + " = " + item.value().dump() + "\n";
  text += "[[boundary]]\nfix = 'all'\nside = " + entry["fixed_sides"].dump();
  return text + "\n[scheme]\nquadrature = 'gauss'\nreproduction = " +
         entry.value("reproduction", entry["degree"]).dump() + "\n";
}

std::vector<std::string> scheme_options(const std::string& column) {
  return {"--set", column == "dual+1" ? "scheme.corrections=1" : "scheme.mass=" + column};
}

void check_spectra(bool boxes, const std::filesystem::path& data) {
  const Workspace space;
  for (const Json& entry : reference_values()["spectra"]) {
    if (contains(entry["geometry"], "box") != boxes) continue;
    for (const auto& column : entry["lowest_omega"].items()) {
      INFO(entry["geometry"].dump(), " with ", column.key());
      const Outcome outcome =
          space.execute("modes", reference_case(entry, data), scheme_options(column.key()));
      REQUIRE_MESSAGE(outcome.code == 0, outcome.log);
      CHECK(outcome.report["mass"].get<double>() == near(entry["mass"], 1e-12));
      CHECK(outcome.report["omega_max"].get<double>() ==
            near(entry["omega_max"][column.key()], 1e-8));
      for (int i = 0; i < 6; ++i)
        CHECK(outcome.report["omega"][i].get<double>() == near(column.value()[i], 1e-8));
    }
  }
}

}  // namespace

TEST_CASE("the spectra of bars equal the reference values") {
  check_spectra(true, {});
}

TEST_CASE("the spectra of the public rings equal the reference values" * slow) {
  if (const auto data = shared_data()) check_spectra(false, *data);
}

TEST_CASE("the thick ring answers the Loma Prieta record as the reference does" * slow) {
  const auto data = shared_data();
  if (!data) return;
  const Json& entry = reference_values()["earthquake"];
  const std::string text = reference_case(entry, *data) + "[time]\nend = 12.0\nstep = 5e-4\n" +
                           "[[probe]]\nname = 'top'\nparameter = [1, 0.5, "
                           "1]\n[ground_motion]\ndirection = 'x'\nfile = " +
                           Json((*data / "motions/UC2090.AT2").string()).dump();
  for (const auto& column : entry["relative_displacement_along_direction"].items()) {
    INFO(column.key());
    // The consistent mass gets a looser tolerance, which is still far below that of the comparison.
    std::vector<std::string> options = scheme_options(column.key());
    options.insert(options.end(), {"--set", "scheme.tolerance=1e-9"});
    const Outcome outcome = Workspace().execute("run", text, options);
    REQUIRE_MESSAGE(outcome.code == 0, outcome.log);
    const Json& top = outcome.report["probes"]["top"];
    CHECK(outcome.report["kernel"] == "tile");
    CHECK(top["peak"][0].get<double>() == near(column.value()["peak"], 1e-6));
    CHECK(top["peak_time"][0].get<double>() == near(column.value()["peak_time"], 1e-9));
    CHECK(top["final"][0].get<double>() == near(column.value()["at_end"], 1e-6));
    CHECK(outcome.report["energy_error"] < (column.key() == "consistent" ? 1e-7 : 1e-10));
  }
}

}  // namespace dualdyn::test
