#include "dual_basis.hpp"

#include "quadrature.hpp"
#include "refinement.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

std::vector<double> times(const BandMatrix& matrix, const std::vector<double>& x) {
  std::vector<double> result(x.size());
  for (Index i = 0; i < matrix.size(); ++i) {
    for (Index j = matrix.begin(i); j < matrix.end(i); ++j) result[i] += matrix(i, j) * x[j];
  }
  return result;
}

/// The coefficients of the polynomial of degree q with these Bernstein coefficients.
std::vector<double> polynomial(const KnotVector& knots, const std::vector<double>& bernstein) {
  const auto q = static_cast<int>(bernstein.size()) - 1;
  if (q == 0) return std::vector<double>(knots.size(), bernstein[0]);
  return refine_coefficients({KnotVector(1, {-1, -1, 2, 2}).elevated(q)}, {knots}, bernstein,
                             whole({knots.size(), 1, 1}));
}

}  // namespace

TEST_CASE("the dual matrices equal the reference values") {
  for (const Json& entry : reference_values()["dual_matrices"]) {
    const BandMatrix dual =
        approximate_dual({entry["degree"], entry["knots"]}, entry["reproduction"]);
    for_each_index(whole({dual.size(), dual.size(), 1}), [&](const Index3& at) {
      const double expected = entry["S"][at[0]][at[1]];
      CHECK(std::abs(dual(at[0], at[1]) - expected) <= 1e-12 * std::abs(expected));
    });
  }
}

TEST_CASE("duals of every degree and q are positive definite and reproduce polynomials") {
  Random random(3);
  for (int degree = 1; degree <= max_degree; ++degree) {
    for (int q = 0; q <= degree; ++q) {
      const KnotVector knots = random_knots(random, degree, 12, degree);
      const BandMatrix dual = approximate_dual(knots, q);
      CHECK_NOTHROW(BandFactors{dual});
      std::vector<double> bernstein(q + 1);
      for (double& value : bernstein) value = uniform(random, 1, 2);
      const std::vector<double> exact = polynomial(knots, bernstein);
      const std::vector<double> found =
          times(dual, times(gram_matrix(knots, gauss_rule(knots)), exact));
      for (Index i = 0; i < knots.size(); ++i) CHECK(found[i] == near(exact[i], 1e-10));
    }
  }
}

TEST_CASE("condensed duals reproduce the polynomials that obey the supports") {
  Random random(4);
  for (const Index spans : {1, 2, 9}) {
    const KnotVector knots = random_knots(random, 4, spans, 2);
    const BandMatrix dual = condensed(approximate_dual(knots, 4), true, true);
    const std::vector<double> exact = polynomial(knots, {0.0, 1.0, -2.0, 0.5, 0.0});
    const std::vector<double> found =
        times(dual, times(gram_matrix(knots, gauss_rule(knots)), exact));
    CHECK(found.front() == 0.0);
    CHECK(found.back() == 0.0);
    for (Index i = 0; i < knots.size(); ++i) CHECK(std::abs(found[i] - exact[i]) < 1e-12);
  }
}

}  // namespace dualdyn::test
