#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "case/case_file.hpp"
#include "case/constants.hpp"
#include "case/formula.hpp"
#include "drivers/reader_checks.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {

TEST_CASE("formulas follow the usual conventions") {
  const auto value = [](const char* text) { return Formula(text)({2.0, 3.0, 5.0}, 7.0); };
  CHECK(value("x + 10*y + 100*z + 1000*t") == 7532.0);
  CHECK(value("-x^2") == -4.0);
  CHECK(value("x^y^2") == 512.0);
  CHECK(value("pi") == pi);
  CHECK(value("log(exp(x))") == near(2.0, 1e-15));
  CHECK(value("x <= 2 && y != 2 ? 1/2 : 0") == 0.5);
}

TEST_CASE("formulas that would be misread are refused") {
  const auto error = [](const char* text) {
    return error_of<InputError>([&] { return Formula(text); });
  };
  check_contains(error("z = 0"), "==");
  check_contains(error("1,5"), "decimal points");
  check_contains(error("x**2"), "^");
  check_contains(error("2*r"), "unknown name \"r\"");
  check_contains(error("sin(x"), "parenthesis");
  check_contains(error(""), "formula");
  for (const char* text : {"0.5 < x < 1.5 ? 1 : 0", "y > 0 && (1 <= 2*(x) <= 3)", "x == y == 0"})
    check_contains(error(text), "cannot be chained");
  check_contains(error("square(x)"), "unknown function \"square\"; the functions are abs,");
  check_contains(error("x(1 + y)"), "write * between");
  check_contains(error((repeated("(", 201) + "x" + repeated(")", 201)).c_str()), "limit of 200");
  check_contains(error((repeated("x+", 10000) + "x").c_str()), "limit of 19999");
}

TEST_CASE("formulas have the common functions and their own order of operations") {
  const auto value = [](const char* text) { return Formula(text)({2.0, 3.0, 5.0}, 0.3); };
  CHECK(value("pow(x, y) + floor(-0.5) + ceil(0.5) + round(1.6) + hypot(y, 4)") == 15.0);
  CHECK(value("mod(-x, y) + clamp(z, 0, 4) + step(x - 2) + heaviside(-x)") == 6.0);
  CHECK(value("sin (pi / 2) * (x < 3) * (1 < y ? y < 4 : 0)") == 1.0);
  CHECK(value("ricker(1 / (pi * x), x)") == near(-std::exp(-1.0), 1e-15));
  CHECK(value("gauss(x, 2)") == near(0.24197072451914337 / 2, 1e-15));
  CHECK(value("t >= 0.3 ? sqrt((t - 0.3)/0.7) : 1") == 0.0);
  CHECK(value("step((t - 0.3)/0.7)") == 1.0);
  CHECK(value("0.5 && 0.25") == 1.0);
}

TEST_CASE("constants may use each other and stand in every formula") {
  const Constants constants({{"a", "2*e"}, {"e", "-1.5"}});
  CHECK(Formula(constants.substituted("a^2 - e + 1e2 + 1.e1*x"))({1.0, 0.0, 0.0}, 0.0) == 120.5);
  const auto error = [](const std::map<std::string, std::string>& formulas) {
    return error_of<InputError>([&] { return Constants(formulas); });
  };
  check_contains(error({{"a", "b"}, {"b", "a"}}), "defined by each other");
  check_contains(error({{"a", "x"}}), "cannot depend");
  for (const char* name : {"t", "sin"}) check_contains(error({{name, "1"}}), "meaning of its own");

  const Workspace space;
  const std::string text = changed(cube_case, "end = 1.0", "end = \"2*span\"") +
                           "[constants]\nspan = 3\n[[load]]\nbody = [0, 0, \"span*z\"]\ntime = "
                           "[[0, 0], [\"span\", 6]]\n";
  const Case input = read_case(space.write("c.toml", text), {"constants.span=4"});
  CHECK(input.stepping.end == 8.0);
  CHECK(input.model.loads.at(0).value[2]({0.0, 0.0, 0.5}) == 2.0);
  CHECK(input.model.loads.at(0).time(1.0) == 1.5);
}

TEST_CASE("a long series separates up to its stated limit") {
  std::string series = "0";
  for (int k = 1; k <= 200; ++k) series += fmt::format("+sin({0}*y)*cos({0}*t)", k);
  CHECK(separate(Formula(series)).size() == 201);
  check_contains(
      error_of<InputError>([] { return separate(Formula(repeated("(x+t)*", 10) + "x")); }),
      "limit of 1000 products");
}

TEST_CASE("sums of products of space and time separate into the same values") {
  for (const char* text :
       {"x", "t", "16*pi^2*sin(x)*cos(4*pi*t)*y", "-x*t - 1e-3*y/(1 + t) + 2", "x*-t",
        "(x + t)*(y - 2*t)", "-(x - t)/y/t", "2E+1*t^-2*x", "(t < 1 ? 1 : t)*(x > 0)"}) {
    const Formula formula(text);
    const Point x{0.3, 0.7, 1.1};
    double sum = 0.0;
    for (const SeparatedTerm& term : separate(formula))
      sum += term.space(x, NAN) * term.time({NAN, NAN, NAN}, 1.9);
    CHECK_MESSAGE(sum == near(formula(x, 1.9), 1e-14), text);
  }
  for (const char* text :
       {"sin(x - t)", "x < t", "(x + t)^2", "1/(x + t)", "t > 1 ? x : 0", "(x)^(t)"}) {
    check_contains(error_of<InputError>([&] { return separate(Formula(text)); }),
                   "sum of products");
  }
}

}  // namespace dualdyn::test
