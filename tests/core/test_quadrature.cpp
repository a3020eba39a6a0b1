#include "quadrature.hpp"

#include <algorithm>

#include "support/checks.hpp"
#include "support/dense.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

/// The rule's mass and stiffness must lie between these multiples of the exact ones.
void check_no_hourglass(const KnotVector& knots, const Rule& rule, double least, double most) {
  CHECK(*std::min_element(rule.weights.begin(), rule.weights.end()) > 0.0);
  for (const bool slopes : {false, true}) {
    // The first function is held, since constants have no slope.
    const auto held = [&](const Rule& own) -> Eigen::MatrixXd {
      return dense(gram_matrix(knots, own, slopes, slopes))
          .bottomRightCorner(knots.size() - 1, knots.size() - 1);
    };
    const Eigen::VectorXd shares = eigenvalues(held(rule), held(gauss_rule(knots)));
    CHECK(shares.minCoeff() > least);
    CHECK(shares.maxCoeff() < most);
  }
}

}  // namespace

TEST_CASE("n Gauss points integrate the powers below 2n") {
  for (int count = 1; count <= 16; ++count) {
    const Rule rule = gauss_rule({0.0, 0.5, 2.0}, count);
    double sum = 0.0;
    for (Index q = 0; q < rule.size(); ++q)
      sum += rule.weights[q] * std::pow(rule.points[q], 2 * count - 1);
    CHECK(sum == near(std::pow(2.0, 2 * count) / (2 * count), 1e-14));
  }
}

TEST_CASE("the reduced rule has about (p + 1) / 2 points per element") {
  CHECK(reduced_rule(KnotVector::uniform(1, 16)).size() == 32);
  CHECK(reduced_rule(KnotVector::uniform(2, 16)).size() == 25);
  CHECK(reduced_rule(KnotVector::uniform(3, 16)).size() == 33);
  CHECK(reduced_rule(KnotVector::uniform(3, 1)).size() == 4);
  for (int degree = 2; degree <= max_degree; ++degree) {
    CHECK(reduced_rule(KnotVector::uniform(degree, 1001)).size() < 1.05 * 1001 * (degree + 1) / 2);
  }
}

TEST_CASE("the reduced rule is positive and exact for terms with a derivative on random knots") {
  Random random(5);
  for (int trial = 0; trial < 32; ++trial) {
    const int degree = 1 + trial % max_degree;
    const KnotVector knots =
        random_knots(random, degree, 1 + static_cast<Index>(random() % 40), 1 + trial / 4);
    const Rule rule = reduced_rule(knots);
    CHECK(std::is_sorted(rule.points.begin(), rule.points.end()));
    CHECK(*std::min_element(rule.weights.begin(), rule.weights.end()) > 0.0);
    for (const bool both : {false, true}) {
      const BandMatrix exact = gram_matrix(knots, gauss_rule(knots), true, both);
      const BandMatrix found = gram_matrix(knots, rule, true, both);
      double error = 0.0;
      for (Index i = 0; i < exact.size(); ++i) {
        for (Index j = exact.begin(i); j < exact.end(i); ++j) {
          error = std::max(error, std::abs(found(i, j) - exact(i, j)) / (both ? exact(i, i) : 1.0));
        }
      }
      CHECK(error < 1e-12);
    }
  }
}

TEST_CASE("mirrored knots give the mirrored reduced rule") {
  Random random(6);
  for (int degree = 2; degree <= 5; ++degree) {
    for (const Index spans : {4, 7, 70}) {
      const KnotVector knots = random_knots(random, degree, spans, 2);
      std::vector<double> reversed(knots.knots().rbegin(), knots.knots().rend());
      for (double& knot : reversed) knot = -knot;
      const Rule rule = reduced_rule(knots);
      const Rule mirror = reduced_rule({degree, reversed});
      REQUIRE(mirror.size() == rule.size());
      for (Index q = 0; q < rule.size(); ++q) {
        CHECK(std::abs(rule.points[q] + mirror.points[rule.size() - 1 - q]) < 1e-11);
      }
    }
  }
}

TEST_CASE("the lean rule has 1.25 points per element from degree 5") {
  for (int degree = 5; degree <= max_degree; ++degree) {
    for (const Index elements : {11, 21, 32, 54, 100}) {
      const Index extra =
          lean_rule(KnotVector::uniform(degree, elements)).size() - 5 * elements / 4;
      CHECK(extra >= degree - 1);
      CHECK(extra <= degree + 3);
    }
  }
}

TEST_CASE("every tuned lean rule is symmetric and exact to degree 2p + 1" * slow) {
  for (int trial = 0; trial < 3 * 90; ++trial) {
    const int degree = 6 + trial % 3;
    const Index elements = 11 + trial / 3;
    INFO("degree ", degree, ", ", elements, " elements");
    const KnotVector knots = KnotVector::uniform(degree, elements);
    const Rule rule = lean_rule(knots);
    CHECK(rule.size() <= 5 * elements / 4 + degree + 2);
    CHECK(std::is_sorted(rule.points.begin(), rule.points.end()));
    check_no_hourglass(knots, rule, 0.85, 1.15);
    std::vector<double> moments(2 * degree + 2);
    for (Index q = 0; q < rule.size(); ++q) {
      CHECK(rule.points[q] + rule.points[rule.size() - 1 - q] == near(1.0, 1e-12));
      for (std::size_t k = 0; k < moments.size(); ++k)
        moments[k] += static_cast<double>(k + 1) * rule.weights[q] * std::pow(rule.points[q], k);
    }
    for (const double moment : moments) CHECK(moment == near(1.0, 1e-12));
  }
}

TEST_CASE("the lean rule has no hourglass mode on random knots" * slow) {
  Random random(7);
  for (int trial = 0; trial < 60; ++trial) {
    INFO("trial ", trial);
    const int degree = 4 + trial % 5;
    const KnotVector knots =
        random_knots(random, degree, 1 + static_cast<Index>(random() % 30), 1 + trial / 12);
    check_no_hourglass(knots, lean_rule(knots), 0.7, 1.4);
  }
}

}  // namespace dualdyn::test
