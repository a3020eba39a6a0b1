#if defined(_OPENMP)
#include <omp.h>
#endif

#include "programs/child_process.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {
namespace {

const std::string bar_case = R"toml([geometry]
box = [2.0]
degree = 4
subdivisions = 16
[material]
density = 3
young = 12
area = 0.5
[[boundary]]
where = "x < 1e-9"
fix = "x"
[initial]
velocity = "-sin(pi*x/4)"
[time]
end = 1.5
step = 1e-3
[exact]
displacement = "-sin(pi*x/4) * sin(pi*t/2) * 2/pi"
[[probe]]
name = "tip"
point = [2.0]
)toml";

/// An appended array of a VTK file, found as a reader finds it.
}  // namespace

TEST_CASE("run reports a vibrating bar as its closed form says") {
  const Workspace space;
  const Outcome outcome = space.execute("run", bar_case, {"--set", "output.fields_every=0.5"});
  REQUIRE(outcome.code == 0);
  const Json& report = outcome.report;
  CHECK(report == Json::parse(read_file(space.path("out/summary.json"))));
  CHECK(report["steps"] == 1500);
  CHECK(report["dofs"] == 20);
  CHECK(report["mass"].get<double>() == near(3.0, 1e-14));
  CHECK(report["l2_error"] < 1e-6);
  CHECK(report["energy_error"] < 1e-12);
  CHECK(report["probes"]["tip"]["peak"][0].get<double>() == near(-2 / pi, 1e-6));
  CHECK(report["probes"]["tip"]["peak_time"][0].get<double>() == near(1.0, 1e-12));

  CHECK(read_file(space.path("out/probes.csv")).rfind("time,tip.u,tip.v,tip.a\n", 0) == 0);
  const auto rows = read_rows(space.path("out/probes.csv"));
  REQUIRE(rows.size() == 1501);
  CHECK(rows[0][2] == near(-1.0, 1e-6));
  CHECK(rows[1500][0] == 1.5);
  CHECK(rows[1500][1] == report["probes"]["tip"]["final"][0]);
  CHECK(rows[1500][3] == near(pi / 2 * std::sqrt(0.5), 1e-3));
  CHECK(read_rows(space.path("out/energy.csv"))[100][2] == near(0.75, 1e-6));

  check_contains(read_file(space.path("out/fields.pvd")),
                 R"(timestep="1.5" part="0" file="fields/fields_0003.vts")");
  const std::string frame = read_file(space.path("out/fields/fields_0001.vts"));
  CHECK(vtk_array(frame, "position").at(192) == 2.0);
  CHECK(vtk_array(frame, "displacement").back() == near(-2 / pi * std::sqrt(0.5), 1e-6));
  CHECK(vtk_array(frame, "velocity").back() == near(-std::sqrt(0.5), 1e-6));
  CHECK(vtk_array(frame, "stress").front() == near(-6 * std::sqrt(0.5), 1e-5));
}

TEST_CASE("overrides reach nested and listed keys") {
  const Workspace space;
  const Outcome outcome =
      space.execute("run", bar_case,
                    {"--set", "time.steps=7", "--set", "probe[0].name=far end", "--set",
                     "scheme.kernel=reference", "--set", "geometry.box[0]=4"});
  REQUIRE(outcome.code == 0);
  CHECK(outcome.report["steps"] == 7);
  CHECK(outcome.report["kernel"] == "reference");
  CHECK(outcome.report["volume"].get<double>() == near(4.0, 1e-14));
  CHECK(outcome.report["probes"].contains("far end"));
}

TEST_CASE("a load may have its time factor in its formulas or in a key or in a file") {
  const Workspace space;
  space.write("ramp.csv", "0,0\n2,4\n");
  const auto tip = [&](const char* load) {
    const Outcome outcome = space.execute(
        "run", cube_case + "[[probe]]\nname = 'p'\npoint = [1, 1, 1]\n[[load]]\n" + load);
    return outcome.report["probes"]["p"]["final"][0].get<double>();
  };
  const double expected = tip("body = ['z', 0, 'x']\ntime = '2*t'");
  CHECK(expected > 0.05);
  CHECK(tip("body = ['2*t*z', 0, 'x*t + t*x']") == near(expected, 1e-12));
  CHECK(tip("body = ['z', 0, 'x']\ntime = { file = 'ramp.csv' }") == near(expected, 1e-12));
}

TEST_CASE("a probe's name stays text in CSV and JSON") {
  const Workspace space;
  const Outcome outcome = space.execute("run", changed(bar_case, "\"tip\"", "'=a,\"b\"'"));
  CHECK(outcome.report["probes"].contains("=a,\"b\""));
  CHECK(read_file(space.path("out/probes.csv")).rfind("time,\"'=a,\"\"b\"\".u\",", 0) == 0);
}

TEST_CASE("earlier results are moved aside unless they are to be overwritten") {
  const Workspace space;
  space.execute("run", bar_case, {"--set", "output.fields_every=1"});
  space.write("out/notes.txt", "mine");
  const std::string first = read_file(space.path("out/probes.csv"));
  check_contains(space.execute("run", bar_case, {"--set", "time.end=0.1"}).log, "earlier-1");
  CHECK(read_file(space.path("out/earlier-1/probes.csv")) == first);
  CHECK(std::filesystem::exists(space.path("out/earlier-1/fields/fields_0002.vts")));
  CHECK_FALSE(std::filesystem::exists(space.path("out/fields.pvd")));
  space.execute("run", bar_case, {"--overwrite"});
  CHECK_FALSE(std::filesystem::exists(space.path("out/earlier-2")));
  CHECK(read_file(space.path("out/notes.txt")) == "mine");
}

TEST_CASE("modes gives the frequencies and shapes of a bar") {
  const Workspace space;
  const Outcome outcome = space.execute("modes", bar_case, {"--count", "2"});
  CHECK(outcome.report["omega"][1].get<double>() == near(1.5 * pi, 1e-7));
  const std::vector<double> shape =
      vtk_array(read_file(space.path("out/modes/modes_0000.vts")), "displacement");
  CHECK(shape[32] / shape[64] == near(std::sqrt(0.5), 1e-7));
  CHECK(space.execute("modes", bar_case, {"--count", "20"}).code == 2);
}

TEST_CASE("bench records each run with its build and with counted costs" * slow) {
  const Workspace space;
  const Outcome outcome = invoke({"bench", "--physics", "wave", "--elements", "4x4x5", "--kernel",
                                  "tile,kronecker", "--precision", "double,single", "--seconds",
                                  "0", "--output", space.path("out").string()});
  REQUIRE_MESSAGE(outcome.code == 0, outcome.log);
  const Json& runs = outcome.report["runs"];
  REQUIRE(runs.size() == 5);  // Kronecker has no curved shape and no single precision
  CHECK(runs[4]["kernel"] == "kronecker");
  CHECK(runs[4]["dofs"] == 7 * 7 * 8);
  CHECK(runs[4]["force_flops"] == (7 * 14 + 2) * 7 * 7 * 8);
  CHECK(runs[0]["quadrature_points"] == 9 * 9 * 11);
  CHECK(runs[0]["force_bytes"].get<double>() == near(48 * 9 * 9 * 11 + 24 * 7 * 7 * 8, 1e-14));
  check_contains(read_file(space.path("out/bench.csv")), outcome.report["machine"]["commit"]);
  CHECK(invoke({"bench", "--elements", "4x0", "--output", space.path("out").string()}).code == 2);
}

TEST_CASE("a child process may use every core although this thread is bound") {
  // CTest also runs this with OMP_PROC_BIND set. nproc counts the cores that it may use.
  const auto child = run_child({"env", "-u", "OMP_NUM_THREADS", "nproc"});
  REQUIRE(child.has_value());
#if defined(_OPENMP)
  CHECK(std::stoi(child->output) >= omp_get_num_places());
#endif
  CHECK_FALSE(run_child({"no-such-program"}).has_value());
}

TEST_CASE("static gives the closed form of a loaded bar") {
  const Workspace space;
  const Outcome outcome = space.execute("static", bar_case + "[[load]]\nbody = 3\ntime = '2*t'",
                                        {"--set", "exact.displacement=9/12*(2*x - x^2/2)"});
  CHECK(outcome.report["probes"]["tip"]["final"][0].get<double>() == near(1.5, 1e-11));
  CHECK(outcome.report["l2_error"] < 1e-11);
  CHECK(space.execute("static", bar_case, {"--set", "boundary=[]"}).code == 2);
}

TEST_CASE("a scheme that is not symmetric comes with a warning") {
  const Outcome outcome = Workspace().execute(
      "run", bar_case, {"--set", "scheme.mass=dual-row-sum", "--set", "time.integrator=rk4"});
  check_contains(outcome.log, "warning: dual-row-sum is not symmetric");
  CHECK(outcome.report["l2_error"] < 1e-5);
}

}  // namespace dualdyn::test
