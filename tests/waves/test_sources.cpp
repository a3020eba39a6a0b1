// Moment tensors, wave speeds and the resolved frequency.
#include <fmt/core.h>

#include "point_gradients.hpp"
#include "support/models.hpp"
#include "waves/seismic.hpp"

namespace dualdyn::test {

TEST_CASE("a moment keeps the order of the splines, also on a joint and beside one") {
  const Trial trial;
  for (const int degree : {1, 2, 3}) {
    for (const double elements_from_joint : {0.0, 0.3, 2.47}) {
      std::vector<double> errors;
      for (const int elements : {80, 160}) {
        const double place = elements_from_joint * 2 / elements;
        trial.result(
            "run", bar_of_rock,
            {fmt::format("geometry={{box=[[-2, 0, 2]], degree={}, subdivisions={}}}", degree,
                         elements),
             "scheme={mass='inverse-gram'}", "time={end=2.2, step=1e-3, integrator='cdm4'}",
             "probe.point=[1]",
             fmt::format("load={{moment={{xx=1}}, point=[{}], time='exp(-((t - 0.8)/0.15)^2)'}}",
                         place)});
        const auto exact = [&](double time) {
          return std::exp(-std::pow((time - 1.8 + place) / 0.15, 2)) / 2;
        };
        errors.push_back(trace_error(trial, "p.u", exact).largest);
      }
      INFO(degree, " ", elements_from_joint);
      CHECK(std::log2(errors[0] / errors[1]) > degree + 0.75);
    }
  }
}

TEST_CASE("the gradient at a point is exact for linear fields on any patch") {
  Random random(8);
  for (int trial = 0; trial < 12; ++trial) {
    const int dimension = 1 + trial % 3;
    const Patch patch =
        random_patch(random, std::vector(dimension, KnotVector::uniform(2, 1)), trial % 2 == 1);
    const Domain domain(make_model(patch, elastic_material(), 2 + trial / 2, 1 + trial % 5));
    const std::vector<Point> net = patch.refined(domain.patches()[0].knots()).control_points();
    Location place{{}, true};
    for (int d = 0; d < dimension; ++d)
      place.coordinates[d] = std::clamp(uniform(random, -0.2, 1.2), 0.0, 1.0);
    Matrix3 gradient{};
    for (const GradientTerm& term : gradient_at(domain, place, "test")) {
      for (int i = 0; i < 9; ++i)
        gradient[i / 3][i % 3] += (1 + net[term.point][i / 3]) * term.factor[i % 3];
    }
    for (int i = 0; i < dimension * dimension; ++i)
      CHECK(std::abs(gradient[i / dimension][i % dimension] -
                     (i / dimension == i % dimension ? 1.0 : 0.0)) < 1e-9);
  }
}

TEST_CASE("a moment is the limit of couples of forces, inside a patch and where four meet") {
  const std::string pulse = "time='ricker(t - 0.4, 3)'";
  const Trial couples;
  const auto force = [&](const char* value, double dx, double dy) {
    return fmt::format("{{force={}, point=[{}, {}], {}}}", value, 0.75 + dx, 0.25 + dy, pulse);
  };
  // M = [[1, 2], [2, 0]], with arms of 1e-4.
  couples.result("run", square_of_rock,
                 {"geometry.subdivisions=40", "time.step=0.002",
                  fmt::format("load=[{}, {}, {}, {}]", force("[1e4, 2e4]", 5e-5, 0),
                              force("[-1e4, -2e4]", -5e-5, 0), force("[2e4, 0]", 0, 5e-5),
                              force("[-2e4, 0]", 0, -5e-5))});
  for (const std::string box : {"[1, 1]", "[[0, 0.75, 1], [0, 0.25, 1]]"}) {
    const Trial moment;
    moment.result("run", square_of_rock,
                  {"geometry={degree=7, element_size=0.025, box=" + box + "}", "time.step=0.002",
                   "load={moment={xx=1, xy=2}, point=[0.75, 0.25], " + pulse + "}"});
    for (const char* column : {"p.ux", "p.uy"})
      CHECK_MESSAGE(
          trace_error(moment.column("probes.csv", column), couples.column("probes.csv", column))
                  .l2 < 2e-3,
          box);
  }
}

TEST_CASE("a moment on a periodic seam is the same from either end") {
  const Trial trial;
  std::vector<double> found;
  for (const char* x : {"0", "1"}) {
    const Json run = trial.result(
        "run", square_of_rock,
        {"geometry.periodic='x'",
         fmt::format("load={{moment={{xx=1}}, point=[{}, 0.1], time='ricker(t - 0.5, 3)'}}", x)});
    found.push_back(final_displacement(run, "p"));
  }
  CHECK(found[0] == near(found[1], 1e-9));
}

TEST_CASE("a probe beside a moment and a moment that drops to zero bring warnings") {
  const Trial trial;
  const auto warnings = [&](const std::string& rest) {
    return warnings_in(
        trial.result("check", square_of_rock, {"load={moment={xy=1}, " + rest + "}"}));
  };
  check_contains(warnings("point=[0.43, 0.05], time='ricker(t - 0.5, 3)'"),
                 "\"p\" is within 14 elements of load[0]");
  CHECK(warnings("point=[0.1, 0.3], time='ricker(t - 0.5, 3)'").empty());
  check_contains(warnings("point=[0.1, 0.3], time=[[0, 0], [0.5, 2]]"),
                 "ends at t = 0.5 with the value 2");
}

TEST_CASE("a moment that makes no sense is refused") {
  const Trial trial;
  const auto refuses = [&](const std::string& load, const char* reason) {
    check_contains(trial.refusal("check", square_of_rock, {"load={" + load + "}"}), reason);
  };
  refuses("moment={xz=1}, point=[0.5, 0.5]", "unknown key");
  refuses("moment={yx=1}, point=[0.5, 0.5]", "symmetric");
  refuses("moment={}, point=[0.5, 0.5]", "no entries");
  refuses("moment={xy=1}", "point");
  refuses("moment={xy=1}, point=[2, 0.5]", "outside the body");
  refuses("moment={xy=1}, point=['t', 0.5]", "cannot depend on t");
}

TEST_CASE("vp and vs give the moduli") {
  const Trial trial;
  const double omega = trial.result("check", square_of_rock)["omega_max"];
  CHECK(trial
            .result("check", square_of_rock,
                    {"material={density=1, young='8/3', poisson='1/3'}"})["omega_max"]
            .get<double>() == near(omega, 1e-9));
  CHECK(trial
            .result("check", square_of_rock,
                    {"material={density='7 + 0*x', vp='6 + 0*y', vs=3}"})["omega_max"]
            .get<double>() == near(3 * omega, 1e-6));
  check_contains(trial.refusal("check", square_of_rock, {"material.vs=1.9"}), "1.155 times vs");
  check_contains(trial.refusal("check", square_of_rock, {"material.vs=0"}), "no fluids");
  check_contains(trial.refusal("check", square_of_rock, {"material.vs=0.5 - y"}),
                 "material.vs: must be positive");
  check_contains(trial.refusal("check", square_of_rock, {"material.young=1"}),
                 "cannot go with wave speeds");
  check_contains(trial.refusal("check", bar_of_rock, {"material.vs=1"}), "cannot go with");
}

TEST_CASE("a mode at the resolved frequency is off by a thousandth at most") {
  const Trial trial;
  for (const std::string scheme :
       {"mass='dual'", "mass='row-sum'", "mass='dual', corrections=1", "preset='high-order'"}) {
    const bool preset = scheme[0] == 'p';
    const Settings settings{"geometry.subdivisions=160",
                            preset ? "geometry.degree=7" : "geometry.degree=3",
                            "scheme={" + scheme + "}"};
    const double resolved = trial.result("check", bar_of_rock, settings)["resolved_frequency"];
    // Mode n of the free bar has the frequency n / 2.
    const auto mode = static_cast<int>(2 * resolved);
    std::vector<std::string> options = as_options(settings);
    options.insert(options.end(), {"--count", std::to_string(mode + 1)});
    const double error = std::abs(
        trial.execute("modes", bar_of_rock, options).report["frequency"][mode].get<double>() /
            (mode / 2.0) -
        1);
    INFO(scheme);
    CHECK(error < 1.1e-3);
    CHECK((preset ? resolved == near(160.0 / 3, 1e-9) : error > 3e-4));
  }
}

TEST_CASE("a source above the resolved frequency brings a warning") {
  const Trial trial;
  CHECK(trial.result("check", square_of_rock)["resolved_frequency"].get<double>() ==
        near(8.0, 1e-9));
  const auto warnings = [&](const std::string& kind, const std::string& time) {
    return warnings_in(
        trial.result("check", square_of_rock,
                     {"time.end=3", "load={" + kind + ", point=[0.9, 0.1], time='" + time + "'}"}));
  };
  CHECK(warnings("force=[0, 1]", "ricker(t - 0.5, 3)").empty());
  // ∫ f⁴ exp(-2 f² / 36) from 8 on is 0.212 of the whole, whose root is 0.46.
  check_contains(warnings("force=[0, 1]", "ricker(t - 0.5, 6)"),
                 "46 % of the waves of load[0] lie above 8 Hz");
  CHECK(warnings("moment={xy=1}", "1 + erf((t - 0.5)/0.1)").empty());
  check_contains(warnings("moment={xy=1}", "1"), "lie above 8 Hz");
}

}  // namespace dualdyn::test
