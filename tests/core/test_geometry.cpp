#include "geometry.hpp"

#include <dualdyn/error.hpp>

#include "row_map.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"

namespace dualdyn::test {

TEST_CASE("a NURBS ring has its exact measure in either hand") {
  for (const int dimension : {2, 3}) {
    const Patch ring = quarter_ring(dimension);
    CHECK(measure(ring) == near(0.75 * pi, 1e-13));
    CHECK(measure(mirrored(ring)) == near(0.75 * pi, 1e-13));
    CHECK(orientation(ring) == 1.0);
    CHECK(orientation(mirrored(ring)) == -1.0);
  }
}

TEST_CASE("a fold that lies between the Gauss points is found") {
  // x'(u) = 3 (u - 0.37)^2 - dip
  const auto cubic = [](double dip) {
    const double c = 0.37 * 0.37 - dip / 3;
    return Patch({KnotVector::uniform(3, 1)},
                 {Point{0.0}, Point{c}, Point{2 * c - 0.37}, Point{3 * c - 0.11}});
  };
  check_contains(error_of<InputError>([&] { return orientation(cubic(1e-5)); }),
                 "det J changes sign");
  CHECK(orientation(cubic(-1e-5)) == 1.0);
}

TEST_CASE("det J may vanish on the boundary but not throughout") {
  const std::vector<KnotVector> knots(2, KnotVector::uniform(1, 1));
  CHECK(orientation({knots, {Point{0, 0}, Point{1, 0}, Point{0, 1}, Point{0, 1}}}) == 1.0);
  const Patch flat(knots, {Point{0, 0}, Point{1, 1}, Point{2, 2}, Point{3, 3}});
  check_contains(error_of<InputError>([&] { return orientation(flat); }), "no volume");
}

TEST_CASE("whole rows of a random patch are mapped as their single points are") {
  Random random(11);
  for (int trial = 0; trial < 24; ++trial) {
    const int dimension = 1 + trial % 3;
    const Patch patch = random_patch(
        random, std::vector(dimension, random_knots(random, 1 + trial % 4, 5, 1)), trial >= 12);
    std::array<std::vector<double>, 3> places;
    Box points;
    for (int d = 0; d < dimension; ++d) {
      places[d] = gauss_rule(patch.knots()[d].breaks(), 1 + trial % 5).points;
      points.begin[d] = trial % 2;
      points.end[d] = static_cast<Index>(places[d].size());
    }
    const BasisTables tables = tabulate(patch.knots(), places);
    GridMap single(patch, tables, points);
    RowMap rows(patch, tables, points);
    double errors = 0.0;
    for_each_index(points, [&](const Index3& at) {
      const MappedPoint a = single(at);
      const MappedPoint b = rows(at);
      errors += norm(difference(a.position, b.position)) + std::abs(a.weight - b.weight) +
                norm(difference(a.weight_slope, b.weight_slope)) +
                std::abs(a.determinant / b.determinant - 1);
      for (int d = 0; d < 3; ++d) errors += norm(difference(a.adjugate[d], b.adjugate[d]));
    });
    CHECK(errors < 1e-13 * static_cast<double>(points.count()));
  }
}

TEST_CASE("points of a random patch are located and points outside are not") {
  Random random(7);
  for (int trial = 0; trial < 12; ++trial) {
    const int dimension = 1 + trial % 3;
    const Patch patch =
        random_patch(random, std::vector(dimension, random_knots(random, 2, 3, 2)), true);
    Point parameter{};
    for (int d = 0; d < dimension; ++d)
      parameter[d] = std::clamp(uniform(random, -0.3, 1.3), 0.0, 1.0);
    const std::optional<Point> found = locate(patch, patch.position(parameter));
    REQUIRE(found.has_value());
    for (int d = 0; d < dimension; ++d) CHECK(std::abs((*found)[d] - parameter[d]) < 1e-10);
  }
  CHECK_FALSE(locate(quarter_ring(3), {0.7, 0.7, 0.5}).has_value());
  CHECK_FALSE(locate(quarter_ring(3), {1.0, 1.0, 1.0001}).has_value());
}

}  // namespace dualdyn::test
