#include "geometry.hpp"

#include <dualdyn/error.hpp>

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
