#include <dualdyn/error.hpp>

#include "domain.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

std::string topology_error(const std::vector<Patch>& patches, const Joining& joining = {}) {
  return error_of<InputError>([&] { return find_topology(patches, joining); });
}

Model free_model(const std::vector<Patch>& patches, int degree, Index subdivisions) {
  Model model = make_model(patches.front(), wave_material(), degree, subdivisions);
  model.patches = patches;
  return model;
}

}  // namespace

TEST_CASE("randomly turned and mirrored patches are joined at points that coincide") {
  Random random(3);
  for (int dimension = 1; dimension <= 3; ++dimension) {
    const Index3 counts{3, dimension > 1 ? 2 : 1, dimension > 2 ? 2 : 1};
    std::vector<Patch> patches = box_of_patches(dimension, counts, 0.05);
    for (Patch& patch : patches) {
      std::array<int, 3> axes{0, 1, 2};
      for (int d = 1; d < dimension; ++d) std::swap(axes[d], axes[random() % (d + 1)]);
      patch = reparametrised(patch, axes, static_cast<int>(random() % (1 << dimension)));
    }
    const Domain domain(free_model(patches, 3, 2));
    CHECK(domain.topology().interfaces.size() == std::array{2, 7, 20}[dimension - 1]);
    CHECK(domain.dofs() == std::array{13, 13 * 9, 13 * 9 * 9}[dimension - 1]);
    std::vector<Point> points;
    for (const Space& space : domain.spaces()) {
      const std::vector<Point> own = space.patch().refined(space.knots()).control_points();
      points.insert(points.end(), own.begin(), own.end());
    }
    for (const Joint& joint : domain.joints()) {
      for (const Index copy : joint.copies)
        CHECK(norm(dualdyn::difference(points[copy], points[joint.copies[0]])) < 1e-14);
    }
  }
}

TEST_CASE("seams and collapsed edges and faces are joined and are no outer sides") {
  const Domain disc(free_model({closed_ring(0.0)}, 2, 1));
  CHECK(disc.dofs() == 1 + 2 * 8);
  CHECK(disc.topology().outer_sides == std::vector<Side>{{0, true}});
  std::vector<Point> corners = Patch::box({1.0, 1.0, 1.0}).control_points();
  const std::vector knots(3, KnotVector::uniform(1, 1));
  corners[7] = corners[6];  // one edge
  CHECK(Domain(free_model({{knots, corners}}, 2, 1)).dofs() == 27 - 2);
  corners[5] = corners[4];  // a wedge
  CHECK(Domain(free_model({{knots, corners}}, 2, 1)).dofs() == 18 + 3);
  corners[6] = corners[7] = corners[4];  // a pyramid
  CHECK(Domain(free_model({{knots, corners}}, 2, 1)).dofs() == 18 + 1);
}

TEST_CASE("sides that touch without conforming are refused by name") {
  for (const int dimension : {2, 3}) {
    const Patch box = Patch::box(std::vector(dimension, 1.0));
    const std::string both = "side u1 of patch 0 touches side u0 of patch 1";
    for (const double offset : {0.3, 0.5, 0.99})
      check_contains(topology_error({box, shifted(box, {1.0, offset, 0.0})}), both);
    check_contains(
        topology_error({box, shifted(box.scaled(0.01), {1.0, 0.4, dimension == 3 ? 0.7 : 0.0})}),
        both);
    const Patch finer = box.refined(std::vector(dimension, KnotVector::uniform(1, 2)));
    check_contains(topology_error({box, shifted(finer, {1.0, 0.0, 0.0})}), both);
    check_contains(topology_error({box, box}), "overlap");

    const std::vector<Patch> gaping{box, shifted(box, {1.0 + 1e-4, 0.0, 0.0})};
    check_contains(topology_error(gaping), "Raise geometry.tolerance");
    CHECK(find_topology(gaping, {true, 2e-4}).interfaces.size() == 1);
    CHECK(find_topology(gaping, {false, std::nullopt}).interfaces.empty());
  }
  // A seam whose two sides differ, and a side that collapses along one of its two spans.
  std::vector<Point> points = closed_ring(0.5).control_points();
  points.back()[0] = 0.9;
  check_contains(topology_error({{closed_ring(0.5).knots(), points, closed_ring(0.5).weights()}}),
                 "side v0 of patch 0 touches side v1 of patch 0");
  check_contains(topology_error({{{KnotVector::uniform(1, 2), KnotVector::uniform(1, 1)},
                                  {{0, 0}, {0, 0}, {1, 0}, {0, 1}, {0.5, 1}, {1, 1}}}}),
                 "collapses only in part");
}

TEST_CASE("bodies that meet in a corner or at a tangent or are thin stay apart without an error") {
  const Patch square = Patch::box({1.0, 1.0});
  CHECK(find_topology({square, shifted(square, {1.0, 1.0, 0.0})}, {}).outer_sides.size() == 8);
  CHECK(find_topology({square, shifted(square, {1.01, 0.0, 0.0})}, {}).outer_sides.size() == 8);
  CHECK(find_topology({closed_ring(0.5), shifted(closed_ring(0.5), {1.2, 1.6, 0.0})}, {})
            .outer_sides.size() == 4);
  CHECK(find_topology({Patch::box({1e4, 1e4, 1e-4})}, {}).outer_sides.size() == 6);
  CHECK(find_topology({closed_ring(0.99999)}, {}).outer_sides.size() == 2);
}

TEST_CASE("a refinement that breaks an interface is refused") {
  Model model = free_model(five_patch_disc(), 2, 4);
  model.refinement.subdivisions = {4, 3, 1};
  check_contains(error_of<InputError>([&] { return Domain(model); }),
                 "geometry.subdivisions: side");
  model.refinement = {};
  check_contains(error_of<InputError>([&] { return Domain(model); }), "geometry.degree: side");
}

TEST_CASE("knots whose range overflows are refused") {
  CHECK_THROWS_AS(KnotVector(1, {-1e308, -1e308, 1e308, 1e308}), InputError);
}

}  // namespace dualdyn::test
