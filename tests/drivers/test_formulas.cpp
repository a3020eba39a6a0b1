#include <dualdyn/error.hpp>

#include "case/formula.hpp"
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
