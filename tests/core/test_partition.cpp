#include <algorithm>
#include <cmath>
#include <map>

#include <dualdyn/error.hpp>

#include "domain.hpp"
#include "support/checks.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {

TEST_CASE("a partition gives each element to one rank and each rank some") {
  Random random(5);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<Part> patches;
    Index elements = 0;
    for (int patch = 0; patch <= trial % 4; ++patch) {
      Index3 size{1, 1, 1};
      for (int d = 0; d <= trial % 3; ++d) size[d] = 1 + static_cast<Index>(random() % 6);
      elements +=
          patches.emplace_back(Part{patch, whole(size), uniform(random, 1, 6)}).elements.count();
    }
    const auto ranks = static_cast<int>(trial % 5 == 0 ? elements : 1 + random() % elements);
    const std::vector<std::vector<Part>> dealt = partition(patches, ranks);
    REQUIRE(dealt.size() == ranks);
    std::map<std::pair<int, Index3>, int> seen;
    for (const std::vector<Part>& own : dealt) {
      REQUIRE(!own.empty());
      for (std::size_t i = 0; i < own.size(); ++i) {
        CHECK((!own[i].elements.empty() && (i == 0 || own[i - 1].patch < own[i].patch)));
        for_each_index(own[i].elements, [&](const Index3& at) { ++seen[{own[i].patch, at}]; });
      }
    }
    CHECK(seen.size() == elements);
    CHECK(std::all_of(seen.begin(), seen.end(), [](const auto& one) { return one.second == 1; }));
    CHECK_THROWS_AS(partition(patches, static_cast<int>(elements) + 1), InputError);
  }
}

TEST_CASE("a partition balances the cost of large patches") {
  const std::vector<Part> patches{{0, whole({300, 200, 100}), 1.0},
                                  {1, whole({150, 150, 150}), 3.5}};
  for (const int ranks : {2, 3, 7, 8, 100, 1000}) {
    double most = 0.0;
    for (const std::vector<Part>& own : partition(patches, ranks)) {
      double cost = 0.0;
      for (const Part& part : own) cost += part.cost * static_cast<double>(part.elements.count());
      most = std::max(most, cost);
    }
    // A box is too large by at most about one layer of elements in each direction.
    const double side = std::cbrt((6e6 / 3.5 + 3.375e6) / ranks);
    CHECK(most * ranks / (6e6 + 3.5 * 3.375e6) < 1 + 3 / side);
  }
}

TEST_CASE("the ranks weigh a patch by the kernel that it will take") {
  std::vector<Patch> patches = box_of_patches(2, {2, 1, 1}, 0.0);
  const auto bent = [](const Patch& patch) {
    std::vector<Point> points = patch.control_points();
    points[4][0] += 0.05;  // the one in the middle
    return Patch(patch.knots(), points);
  };
  patches[1] = bent(patches[1]);
  Model model = clamped(patches, elastic_material(), 2, 40);
  const auto elements_of_first_rank = [&] {
    Index count = 0;
    const Domain domain(model, {0, 2});
    for (const Space& space : domain.spaces()) count += space.window().elements.count();
    return count;
  };
  CHECK(elements_of_first_rank() > 2000);
  model.scheme.kernel = Kernel::tile;
  CHECK(elements_of_first_rank() == 1600);
}

TEST_CASE("the ranks own each unknown once and store a halo as deep as the degree") {
  const Model model = clamped(box_of_patches(3, {2, 1, 1}, 0.05), elastic_material(), 3, 20);
  const Domain alone(model);
  Index dofs = 0;
  Index free_dofs = 0;
  for (int rank = 0; rank < 16; ++rank) {
    const Domain own(model, {rank, 16});
    dofs += own.dofs();
    free_dofs += own.free_dofs();
    const Window& window = own.spaces().front().window();
    CHECK(own.spaces().size() == 1);
    for (int d = 0; d < 3; ++d) CHECK(window.stored.size()[d] == window.owned.size()[d] + 3);
  }
  CHECK(dofs == alone.dofs());
  CHECK(free_dofs == alone.free_dofs());
}

}  // namespace dualdyn::test
