#include <random>

#include <fmt/core.h>

#include "case/formula.hpp"
#include "support/checks.hpp"
#include "variation.hpp"

namespace dualdyn::test {
namespace {

std::string random_formula(std::mt19937& random, int depth) {
  static const std::vector<std::string> leaves{"x", "y", "x", "y", "0.3", "2", "1.7"};
  static const std::vector<std::string> forms{"({0}+{1})",
                                              "({0}-{1})",
                                              "({0}*{1})",
                                              "({0}/{1})",
                                              "(-{0})",
                                              "({0}^2)",
                                              "({0}^3)",
                                              "({0}^{1})",
                                              "({0}<{1})",
                                              "({0}>={1})",
                                              "(({0}>0)&&({1}>0))",
                                              "(({0}>0)||({1}>0))",
                                              "({0}>0.5?{1}:1)",
                                              "abs({0})",
                                              "acos({0})",
                                              "acosh({0})",
                                              "asin({0})",
                                              "asinh({0})",
                                              "atan({0})",
                                              "atan2({0},{1})",
                                              "atanh({0})",
                                              "avg({0},{1})",
                                              "ceil({0})",
                                              "clamp({0},0,1)",
                                              "cos({0})",
                                              "cosh({0})",
                                              "erf({0})",
                                              "exp({0})",
                                              "floor({0})",
                                              "gauss({0},0.3)",
                                              "hypot({0},{1})",
                                              "ln({0})",
                                              "log10({0})",
                                              "log2({0})",
                                              "max({0},{1})",
                                              "min({0},{1})",
                                              "mod({0},0.7)",
                                              "pow({0},{1})",
                                              "ricker({0},2)",
                                              "rint({0})",
                                              "round({0})",
                                              "sign({0})",
                                              "sin({0})",
                                              "sinh({0})",
                                              "sqrt({0})",
                                              "step({0})",
                                              "sum({0},{1})",
                                              "tan({0})",
                                              "tanh({0})"};
  if (depth == 0) return leaves[random() % leaves.size()];
  const std::string first = random_formula(random, depth - 1);
  const std::string second = random_formula(random, depth - 1);
  return fmt::format(fmt::runtime(forms[random() % forms.size()]), first, second);
}

}  // namespace

TEST_CASE("the bounds of random formulas hold all their values") {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> uniform(0.0, 1.0);
  int bounded = 0;
  for (int sample = 0; sample < 1500; ++sample) {
    const std::string text = "0*x+" + random_formula(random, 1 + sample % 3);
    const Function function = Formula(text).at_time(0.0);
    const Point low{4 * uniform(random) - 2, 4 * uniform(random) - 2, 0.0};
    const double size = std::pow(1e-3, uniform(random));
    const Variation bounds = function.enclosure()->over(low, {low[0] + size, low[1] + size, 0.0});
    std::vector<double> values(20);
    for (double& value : values)
      value = function({low[0] + size * uniform(random), low[1] + size * uniform(random), 0.0});
    const auto is_finite = [](double value) { return std::abs(value) < 1e10; };
    if (!std::all_of(values.begin(), values.end(), is_finite)) continue;
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    const double slack = 1e-9 * (1 + std::abs(*least));
    const bool holds = bounds.low <= *least + slack && *most - slack <= bounds.high;
    CHECK_MESSAGE(holds, text, " at ", low[0], ", ", low[1], " over ", size);
    bounded += is_finite(bounds.high - bounds.low) ? 1 : 0;
  }
  CHECK(bounded > 900);
}

TEST_CASE("bounds tell jumps and kinks and oscillations from smooth formulas") {
  const auto over_unit = [](const std::string& text) {
    return Formula(text).at_time(0.0).enclosure()->over({0, 0, 0}, {1, 1, 1});
  };
  for (const char* text : {"x < 0.5", "floor(3*x)", "sign(x - y)", "mod(x, 0.3)"})
    CHECK(over_unit(text).jumps);
  for (const char* text : {"abs(x - 0.5)", "max(x, y)", "sqrt(x)"}) {
    CHECK(over_unit(text).kinks);
    CHECK_FALSE(over_unit(text).jumps);
  }
  for (const char* text : {"x^3 - y", "x < 2 ? x : 0", "abs(x + 1)"})
    CHECK(over_unit(text).is_smooth(0.0));
  CHECK(over_unit("sin(40*x)").phase == near(40, 1e-12));
}

}  // namespace dualdyn::test
