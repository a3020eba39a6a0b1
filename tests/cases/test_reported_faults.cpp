// The inputs in the shared folder `faults`, each with the right value that its first lines give.
#include "cases/trial.hpp"
#include "formats/record.hpp"
#include "programs/child_process.hpp"

namespace dualdyn::test {
namespace {

struct FaultFiles : Trial {
  explicit FaultFiles(const std::filesystem::path& data) : folder(data / "../faults") {}

  Outcome outcome(const std::string& command, const std::string& name,
                  const Settings& settings = {}, const std::string& count = "") const {
    std::vector<std::string> words = as_options(settings);
    words.insert(words.begin(), {command, (folder / name).string()});
    if (command != "check") words.insert(words.end(), {"--output", path("out").string()});
    if (!count.empty()) words.insert(words.end(), {"--count", count});
    return invoke(words);
  }

  Json summary(const std::string& command, const std::string& name,
               const Settings& settings = {}) const {
    const Outcome found = outcome(command, name, settings);
    REQUIRE_MESSAGE(found.code == 0, found.log);
    return found.report;
  }

  void check_refused(const std::string& name, const std::string& cause,
                     const Settings& settings = {}) const {
    const Outcome found = outcome("run", name, settings);
    CHECK(found.code == 2);
    check_contains(found.log, cause);
  }

  void check_frequencies(const std::string& name, const std::vector<double>& expected,
                         double tolerance, const Settings& settings = {}) const {
    const Outcome found = outcome("modes", name, settings, std::to_string(expected.size()));
    REQUIRE_MESSAGE(found.code == 0, found.log);
    for (std::size_t i = 0; i < expected.size(); ++i) {
      const double omega = found.report["omega"][i];
      CHECK_MESSAGE(std::abs(omega - expected[i]) <= tolerance * expected[i], name, ": ", omega);
    }
  }

  /// What a script prints, with the program on its path.
  std::string script_output(const std::string& name) const {
    const std::string line = R"(PATH="${1%/*}:$PATH" TMPDIR="$2" timeout 120 sh "$0" 2>&1)";
    return run_child(
               {"sh", "-c", line, (folder / name).string(), DUALDYN_PROGRAM, path("").string()})
        .value()
        .output;
  }

  std::filesystem::path folder;
};

}  // namespace

TEST_CASE("the reported short pulse and displacement record give their motions") {
  const auto data = shared_data();
  if (!data) return;
  const FaultFiles files(*data);
  for (const std::string spans : {"12", "15", "20", "30"}) {
    const Json run = files.summary("run", "short_pulse.toml",
                                   {"geometry.subdivisions=" + spans, "output.probe_steps=1000"});
    CHECK(final_displacement(run, "mid") == near(20 * 500 / 6e4, 3e-3));
  }
  const Json run = files.summary("run", "displacement_record_kinks.toml");
  CHECK(warnings_in(run).empty());
  CHECK(largest_magnitude_in(files.column("probes.csv", "base.a")) == near(0.395, 3e-3));
  CHECK(largest_magnitude_in(files.column("probes.csv", "top.a")) == near(0.400, 3e-3));
  CHECK(std::abs(run["reactions"]["base"]["peak"][0].get<double>()) == near(28651, 3e-3));
  files.check_refused("displacement_record_kinks.toml", "units",
                      {"boundary.time={file='smooth_pulse.DT2'}"});
  files.summary("run", "displacement_record_kinks.toml",
                {"boundary.time={file='smooth_pulse.DT2', units='cm'}"});
  CHECK(largest_magnitude_in(files.column("probes.csv", "top.a")) == near(0.400, 3e-3));
}

TEST_CASE("the reported footing has its total and the ruinous meshes are named") {
  const auto data = shared_data();
  if (!data) return;
  const FaultFiles files(*data);
  for (const std::string spans : {"10", "15", "21", "30", "64"}) {
    const Json found = files.summary("static", "footing_strip_load.toml",
                                     {"geometry.subdivisions=[" + spans + ", 10]"});
    CHECK(final_reaction(found, "base", 1) == near(2e5, 1e-8));
  }
  const auto warnings = [&](const std::string& name) {
    return warnings_in(files.summary("check", name));
  };
  check_contains(warnings("layers_by_formula.toml"), "jumps inside patch 0, at (24");
  check_contains(warnings("default_degree_locks.toml"), "locks in shear");
  check_contains(warnings("collapsed_edge_step.toml"), "the collapsed side");
  check_contains(warnings("near_double_knot.toml"),
                 "a tiny span in direction u of patch 0, at the knot 0.333");
  check_contains(warnings("no_support.toml"), "no support to act through");
  files.check_frequencies("layers_by_formula.toml", {33.61914, 57.65376}, 1e-5,
                          {"geometry.box=[[0, 24, 30]]"});
}

TEST_CASE("the reported slender bodies have their modes and their static solution") {
  const auto data = shared_data();
  if (!data) return;
  const FaultFiles files(*data);
  files.check_frequencies("modes_thin_sheet.toml", {5.250, 32.90}, 0.01);
  files.check_frequencies("modes_thin_sheet.toml", {5.250}, 1e-3,
                          {"geometry.subdivisions=[6, 1, 1]"});
  files.check_frequencies(
      "modes_thin_sheet.toml", {7.875}, 1e-3,
      {"geometry.box=[1, 0.0015]", "geometry.subdivisions=[50, 1]", "material.plane=stress"});
  for (const std::string spans : {"[32, 8]", "[20, 8]"}) {
    files.check_frequencies("modes_consistent_skips.toml", {0, pi / 8, pi / 4, 3 * pi / 8}, 1e-5,
                            {"geometry.subdivisions=" + spans});
  }
  files.check_frequencies("near_double_knot.toml", {pi / 2}, 1e-5);
  CHECK(final_displacement(files.summary("static", "near_double_knot.toml"), "tip") ==
        near(0.5, 1e-6));
}

TEST_CASE("the reported formulas and records are read rightly or refused") {
  const auto data = shared_data();
  if (!data) return;
  const FaultFiles files(*data);
  files.check_refused("chained_comparison.toml", "&&");
  for (const char* name : {"optimizer_nan.toml", "unknown_function.toml", "series_65_terms.toml"})
    files.summary("run", name);
  files.check_refused("esm_velocity.toml", "velocit");
  files.check_refused("record.toml", "#VALUE!");
  files.check_refused("record.toml", "in/s^2", {"ground_motion.file=record_inches.csv"});
  files.check_refused("record.toml", "column", {"ground_motion.file=record_three_components.csv"});

  const auto peak_of_ground = [&](const Settings& settings) {
    const Json run = files.summary("run", "knet_record.toml", settings);
    return run["probes"]["base"]["absolute_acceleration"]["peak"][0].get<double>();
  };
  CHECK(std::abs(peak_of_ground({})) == near(0.04078, 2e-4));
  CHECK(std::abs(peak_of_ground({"ground_motion.file=record_inches.csv",
                                 "ground_motion.units=in/s^2", "time.end=2"})) ==
        near(0.0254, 1e-9));
  CHECK(peak_of_ground({"ground_motion.file=record_three_components.csv", "ground_motion.column=ay",
                        "time.end=0.9"}) == near(2.0, 1e-9));
  for (const char* name : {"smc_extra_line.smc", "smc_nul_line.smc"}) {
    const std::vector<double> values = read_record(files.folder / name, {{}, {}, true}).values;
    CHECK(*std::min_element(values.begin(), values.end()) == near(-0.03, 1e-12));
  }
}

TEST_CASE("the reported geometries have their meaning") {
  const auto data = shared_data();
  if (!data) return;
  const FaultFiles files(*data);
  CHECK(files.summary("check", "gismo_order_coordinates.xml")["volume"].get<double>() ==
        near(2.0, 1e-12));
  CHECK(files.summary("check", "mfem_derived_edges.mesh")["volume"].get<double>() ==
        near(1.0, 1e-12));
  files.check_frequencies("short_knots.toml", {pi / 2}, 1e-5);
  files.summary("run", "left_handed.toml");
  const std::string frame = read_file(files.path("out/fields/fields_0000.vts"));
  const std::vector<double> x = vtk_array(frame, "position");
  // The edges of the first of 4 x 4 x 4 cells run along x, y and z, and the fields go with them.
  CHECK((x[3] - x[0]) * (x[16] - x[1]) * (x[77] - x[2]) == near(1.0 / 64, 1e-12));
  CHECK(vtk_array(frame, "displacement")[3] == near(0.001 * x[3], 1e-9));
}

TEST_CASE("the reported scripts lose nothing and end as they should") {
  const auto data = shared_data();
  if (!data) return;
  const FaultFiles files(*data);
  check_contains(files.script_output("deep_key.sh"), "exit 2");
  check_contains(files.script_output("two_runs.sh"), "another run");
  const std::string kept = files.script_output("overwrite_input.sh");
  check_contains(kept, "time,f");
  check_contains(kept, "mine");
}

TEST_CASE("the reported wishes give their closed forms") {
  const auto data = shared_data();
  if (!data) return;
  const FaultFiles files(*data);
  const double settled =
      final_displacement(files.summary("static", "gravity_preload.toml"), "top", 1);
  const Json standing = files.summary("run", "gravity_preload.toml", {"initial.static=true"});
  CHECK(settled == near(-0.0198, 1e-3));
  CHECK(standing["probes"]["top"]["peak"][1].get<double>() == near(settled, 1e-7));
  CHECK(standing["reactions"]["base"]["peak"][1].get<double>() == near(5.886e6, 1e-7));

  CHECK(final_displacement(files.summary("static", "inclined_symmetry.toml"), "inner") ==
        near(1.90667, 1e-5));
  CHECK(final_displacement(files.summary("run", "moving_load.toml"), "mid") == near(1.0 / 3, 0.02));

  const std::string probe = "probe={name='inner', point=[1, 0]}";
  check_contains(warnings_in(files.summary("check", "follower_pressure.toml")), "follow = true");
  CHECK(final_displacement(
            files.summary("run", "follower_pressure.toml", {"load.follow=true", probe}), "inner") ==
        near(0.427, 0.02));
}

}  // namespace dualdyn::test
