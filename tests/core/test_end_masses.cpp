#include "end_masses.hpp"

#include "bspline.hpp"
#include "quadrature.hpp"
#include "support/checks.hpp"
#include "support/dense.hpp"
#include "support/models.hpp"

namespace dualdyn::test {
namespace {

/// Of a free bar of unit length.
Eigen::VectorXd frequencies(const KnotVector& knots, bool end_masses) {
  const BandMatrix gram = gram_matrix(knots, gauss_rule(knots));
  return eigenvalues(dense(gram_matrix(knots, gauss_rule(knots), true, true)),
                     dense(end_masses ? with_end_masses(gram, find_end_masses(knots)) : gram))
      .cwiseAbs()
      .cwiseSqrt();
}

}  // namespace

TEST_CASE("end masses lower the highest frequency by 40 % and keep the resolved ones") {
  for (int degree = 5; degree <= max_degree; ++degree) {
    INFO("degree ", degree);
    const KnotVector knots = KnotVector::uniform(degree, 40);
    const Eigen::VectorXd found = frequencies(knots, true);
    CHECK(found.maxCoeff() < 0.6 * frequencies(knots, false).maxCoeff());
    // Down to five elements a wavelength.
    for (int mode = 1; mode <= 16; ++mode) CHECK(found[mode] == near(mode * pi, 2e-5));
  }
}

TEST_CASE("end masses add mass only beyond the quadratics on random knots") {
  Random random(21);
  int changed = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const int degree = 1 + trial % max_degree;
    const KnotVector knots =
        random_knots(random, degree, 1 + static_cast<Index>(random() % 40), 1 + trial / 30);
    const BandMatrix gram = gram_matrix(knots, gauss_rule(knots));
    const Eigen::MatrixXd added =
        dense(with_end_masses(gram, find_end_masses(knots))) - dense(gram);
    changed += added.norm() > 0.0 ? 1 : 0;
    const std::vector<double> points = greville_points(knots.knots(), degree);
    const Eigen::Map<const Eigen::VectorXd> line(points.data(), knots.size());
    CHECK((added * line).norm() < 1e-12);
    CHECK(added.rowwise().sum().norm() < 1e-12);
    CHECK(eigenvalues(added, dense(gram)).minCoeff() > -1e-9);
  }
  CHECK(changed > 10);
}

}  // namespace dualdyn::test
