#include <fmt/core.h>

#include <dualdyn/solver.hpp>

#include "case/case_file.hpp"
#include "cases/trial.hpp"

namespace dualdyn::test {
namespace {

const std::string driven_column = R"([geometry]
box = [1]
degree = 3
subdivisions = 8
[material]
density = 3
young = 3e4
[[boundary]]
name = "base"
side = "u0"
displacement = 1
time = { file = "motion.csv" }
[time]
end = 1
[[probe]]
name = "base"
point = [0]
[[probe]]
name = "top"
point = [1]
)";

template <class Motion>
void write_motion(const Trial& trial, int intervals, const Motion& motion) {
  std::string text;
  for (int i = 0; i <= intervals; ++i) {
    const double time = 1.0 * i / intervals;
    text += fmt::format("{},{}\n", time, motion(time));
  }
  trial.write("motion.csv", text);
}

}  // namespace

TEST_CASE("a displacement record gives the accelerations and reactions of its motion") {
  const Trial trial;
  trial.result("run", driven_column, {"boundary.time='sin(pi*t)^4'"});
  const std::vector<double> top = trial.column("probes.csv", "top.a");
  const std::vector<double> reactions = trial.column("reactions.csv", "base.f");
  write_motion(trial, 100, [](double t) { return std::pow(std::sin(pi * t), 4); });
  CHECK(warnings_in(trial.result("run", driven_column)).empty());
  CHECK(largest_magnitude_in(trial.column("probes.csv", "base.a")) == near(4 * pi * pi, 2e-3));
  CHECK(largest_magnitude_in(trial.column("probes.csv", "top.a")) ==
        near(largest_magnitude_in(top), 5e-3));
  CHECK(largest_magnitude_in(trial.column("reactions.csv", "base.f")) ==
        near(largest_magnitude_in(reactions), 5e-3));

  trial.result("run", driven_column, {"boundary.time.interpolation=linear"});
  CHECK(largest_magnitude_in(trial.column("probes.csv", "base.a")) > 5 * 4 * pi * pi);
}

TEST_CASE("a record that begins under way gives the body no shock") {
  const Trial trial;
  write_motion(trial, 50, [](double t) { return 7 + 0.1 * t + t * t * t; });
  for (const std::string mass : {"dual", "row-sum", "consistent"}) {
    INFO(mass);
    const Json run = trial.result("run", driven_column, {"scheme.mass=" + mass});
    CHECK(trial.column("probes.csv", "top.u").front() == near(7.0, 1e-7));
    // The mass times the last acceleration. A shock at 0.1 would add the impedance 300 times that.
    CHECK(run["reactions"]["base"]["peak"][0].get<double>() == near(3 * 6.0, 0.02));
  }
}

TEST_CASE("a record that is a shock or too coarse for a curve is warned of") {
  const Trial trial;
  const auto warnings = [&](int intervals, double (*motion)(double),
                            const Settings& settings = {}) {
    write_motion(trial, intervals, motion);
    return warnings_in(trial.result("check", driven_column, settings));
  };
  check_contains(warnings(50, [](double t) { return t; }), "strikes the body at speed");
  check_contains(warnings(50, [](double t) { return t * t; }, {"time.end=2"}),
                 "stops abruptly at t = 1");
  check_contains(warnings(10, [](double t) { return std::sin(25 * t); }), "too coarse");
  check_contains(warnings(1, [](double t) { return 1 + t; }), "begins at 1 and the body at 0");
  CHECK(warnings(1, [](double t) { return t; }).empty());
}

TEST_CASE("a host may give the initial fields of a case with a record, and go on beyond its end") {
  const Trial trial;
  write_motion(trial, 100, [](double t) { return std::cos(2 * t); });
  Case input = read_case(trial.write("case.toml", driven_column), {});
  input.model.initial.displacement = {1.0};
  Solver solver(input.model, input.stepping);
  CHECK(solver.sample().probes[1].displacement[0] == near(1.0, 1e-9));
  solver.advance_to(3.0);
  CHECK(solver.sample().probes[0].displacement[0] == near(std::cos(2.0), 1e-9));
}

TEST_CASE("a record warns of its end in a run of some steps, and of a start that is left free") {
  const Trial trial;
  write_motion(trial, 100, [](double t) { return std::cos(2 * t); });
  check_contains(
      warnings_in(trial.result("check", driven_column, {"time.steps=9000", "time.step=2e-4"})),
      "stops abruptly");
  const std::string plate = changed(changed(changed(driven_column, "point = [0]", "point = [0, 0]"),
                                            "point = [1]", "point = [1, 0]"),
                                    "box = [1]", "box = [1, 1]");
  check_contains(warnings_in(trial.result(
                     "run", plate,
                     {"boundary.displacement=['free', 1]", "material.poisson=0", "time.end=0.01"})),
                 "leave a rigid motion free");
}

}  // namespace dualdyn::test
