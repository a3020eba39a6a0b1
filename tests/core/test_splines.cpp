#include <numeric>

#include <dualdyn/error.hpp>

#include "bspline.hpp"
#include "geometry.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

namespace dualdyn::test {

TEST_CASE("uniform cubic B-splines are 1/6 2/3 1/6 at a knot") {
  const BasisTable table(KnotVector::uniform(3, 8), {0.5});
  CHECK(table.first[0] == 4);
  CHECK(table.value(0)[0] == near(1.0 / 6, 1e-15));
  CHECK(table.value(0)[1] == near(2.0 / 3, 1e-15));
  CHECK(table.slope(0)[0] == near(-4.0, 1e-15));
  CHECK(table.slope(0)[2] == near(4.0, 1e-15));
}

TEST_CASE("B-splines on random knots reproduce constants and lines with their slopes") {
  Random random(1);
  for (int degree = 1; degree <= max_degree; ++degree) {
    const KnotVector knots = random_knots(random, degree, 9, degree);
    const std::vector<double> greville = greville_points(knots.knots(), degree);
    for (const double x : knots.subdivided(3).breaks()) {
      const BasisTable table(knots, {x});
      const auto sum = [&](const double* factors) {
        return std::inner_product(factors, factors + table.order, &greville[table.first[0]], 0.0);
      };
      CHECK(std::accumulate(table.values.begin(), table.values.end(), 0.0) == near(1.0, 1e-14));
      CHECK(std::abs(sum(table.value(0)) - x) < 1e-14);
      CHECK(sum(table.slope(0)) == near(1.0, 1e-12));
    }
  }
}

TEST_CASE("elevation keeps the continuity and subdivision adds simple knots") {
  const KnotVector knots = KnotVector(2, {0, 0, 0, 2, 4, 4, 4}).elevated(3).subdivided(2);
  CHECK(knots.knots() == std::vector<double>{0, 0, 0, 0, 1, 2, 2, 3, 4, 4, 4, 4});
}

TEST_CASE("degree elevation and knot insertion leave a random NURBS map unchanged") {
  Random random(2);
  for (int trial = 0; trial < 36; ++trial) {
    const int dimension = 1 + trial % 3;
    std::vector<KnotVector> coarse;
    std::vector<KnotVector> fine;
    for (int d = 0; d < dimension; ++d) {
      const int degree = 1 + static_cast<int>(random() % max_degree);
      coarse.push_back(random_knots(random, degree, 3, degree));
      const int raised = degree + static_cast<int>(random() % (max_degree + 1 - degree));
      fine.push_back(
          coarse[d].elevated(raised).subdivided(1 + trial % 2).inserted({uniform(random, -1, 2)}));
    }
    const Patch patch = random_patch(random, coarse, trial % 4 != 0);
    const Patch refined = patch.refined(fine);
    for (int sample = 0; sample < 10; ++sample) {
      const Point parameter{uniform(random, 0, 1), uniform(random, 0, 1), uniform(random, 0, 1)};
      const MappedPoint before = map_point(patch, parameter);
      const MappedPoint after = map_point(refined, parameter);
      for (int d = 0; d < 3; ++d) CHECK(std::abs(after.position[d] - before.position[d]) < 1e-13);
      CHECK(after.determinant == near(before.determinant, 1e-10));
    }
  }
}

TEST_CASE("faulty knots and patches are refused with their cause") {
  const auto knots_error = [](int degree, const std::vector<double>& knots) {
    return error_of<InputError>([&] { return KnotVector(degree, knots); });
  };
  check_contains(knots_error(1, {0, 0, 0.6, 0.5, 1, 1}), "knot 4 is 0.5 after 0.6");
  check_contains(knots_error(1, {0, 0, 0.5, 0.5, 1, 1}), "inner knot 0.5 is repeated 2 times");
  check_contains(knots_error(2, {0, 0, 0.5, 1, 1, 1}), "end knot 0 is repeated 2 times");
  check_contains(knots_error(1, {0, 0, NAN, 1, 1}), "knot 3 is not finite");
  check_contains(knots_error(9, {}), "1 to 8");
  const std::vector line{KnotVector::uniform(1, 1)};
  check_contains(error_of<InputError>([&] { return Patch(line, {Point{}}); }),
                 "expected 2 control points, found 1");
  check_contains(error_of<InputError>([&] {
                   return Patch(line, {Point{}, Point{1}}, {1, 0});
                 }),
                 "weight 2 is 0");
  const Patch halves = Patch::box({1.0}).refined({KnotVector::uniform(1, 2)});
  check_contains(error_of<InputError>([&] { return halves.refined({KnotVector::uniform(2, 2)}); }),
                 "do not contain");
}

}  // namespace dualdyn::test
