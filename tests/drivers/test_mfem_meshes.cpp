#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "drivers/geometry_checks.hpp"
#include "drivers/reader_checks.hpp"

namespace dualdyn::test {
namespace {

/// [0, 1] x [0, 1], and [1, 5] x [0, 1] turned by half a turn. The map of the second is linear only
/// if its knots are reversed and the points of its edges run from their lower vertices.
const std::string mfem_global = R"(MFEM NURBS mesh v1.0
dimension
2
elements
2
1 3 0 1 4 3
1 3 5 4 1 2
boundary
3
7 1 5 2
4 1 0 1
4 1 1 2
edges
7
0 0 1
0 3 4
1 1 2
1 4 5
2 0 3
2 1 4
2 2 5
vertices
6
knotvectors
3
1 2 0 0 1 1
1 4 0 0 0.25 0.5 1 1
1 2 0 0 1 1
weights
1 1 1 1 1 1 1 1 1 1
FiniteElementSpace
FiniteElementCollection: NURBS1
VDim: 2
Ordering: 1
0 0  1 0  5 0  0 1  1 1  5 1
2 0  3 0  2 1  3 1
)";

/// The quarter of the ring between the radii 1 and 2.
const std::string mfem_ring = R"(MFEM NURBS mesh v1.0
dimension 2
elements 1  1 3 0 1 2 3
boundary 0
edges 0
vertices 4
patches
knotvectors 2
2 3 0 0 0 1 1 1
1 2 0 0 1 1
dimension 2
controlpoints_cartesian
1 0 1  1 1 1  0 1 2 # weights of 1, 1 and 2 make a quarter circle
2 0 1  2 2 1  0 2 2
)";

void check_mfem_pair(const std::string& text) {
  INFO(text);
  const GeometryFile file = geometry_of(text);
  CHECK(total_measure(file) == near(5.0, 1e-13));
  CHECK(gap_between(file.patches[1].position({0.3, 0.25, 0}), {3.8, 0.75, 0}) < 1e-13);
  CHECK(file.boundaries.size() == 2);
  check_boundary(file, 7, {{5, 0.5, 0}});
  check_boundary(file, 4, {{0.5, 0, 0}, {3, 0, 0}});
  check_one_interface(file, {1, 0.5, 0});
}

using CubeVertices = std::array<int, 8>;

/// Vertex x + 2 y + 4 z is at 3 (x, y, z).
Point lattice_point(int vertex) {
  return {3.0 * (vertex & 1), 1.5 * (vertex & 2), 0.75 * (vertex & 12)};
}

/// The points with integer coordinates within an edge, a face or a cube, fastest towards the first
/// of `ends`.
std::string lattice_block(int origin, const std::vector<int>& ends) {
  std::string text;
  for (unsigned i = 0; i < 1U << ends.size(); ++i) {
    for (int d = 0; d < 3; ++d) {
      const double start = lattice_point(origin)[d];
      double value = start;
      for (std::size_t a = 0; a < ends.size(); ++a) {
        value += (1 + (i >> a & 1U)) * (lattice_point(ends[a])[d] - start) / 3;
      }
      text += fmt::format("{} ", value);
    }
  }
  return text;
}

/// Two cubic cubes in the global form, with no list of edges.
std::string mfem_cubes(const std::array<CubeVertices, 2>& cubes) {
  std::string text = "MFEM NURBS mesh v1.0\ndimension 3 elements 2\n";
  for (const CubeVertices& cube : cubes) {
    text += "1 5";
    for (const int vertex : cube) text += fmt::format(" {} ", vertex);
  }
  text += "boundary 0 edges 0 vertices 12 knotvectors 4\n" + repeated("3 4 0 0 0 0 1 1 1 1\n", 4) +
          "unitweights FiniteElementSpace FiniteElementCollection: NURBS3 VDim: 3 Ordering: 1\n";
  for (int vertex = 0; vertex < 12; ++vertex) text += lattice_block(vertex, {});
  std::vector<int> seen;
  const auto is_new = [&](int set_of_vertices) {
    seen.push_back(set_of_vertices);
    return std::count(seen.begin(), seen.end(), set_of_vertices) == 1;
  };
  for (const CubeVertices& cube : cubes) {
    for (const std::string_view edge : words("01 12 32 03 45 56 76 47 04 15 26 37")) {
      const auto [low, high] = std::minmax(cube[edge[0] - '0'], cube[edge[1] - '0']);
      if (is_new(1 << low | 1 << high)) text += lattice_block(low, {high});
    }
  }
  for (const CubeVertices& cube : cubes) {
    for (const std::string_view face : words("3210 0154 1265 2376 3047 4567")) {
      const auto at = [&](int i) { return cube[face[i] - '0']; };
      if (is_new(1 << at(0) | 1 << at(1) | 1 << at(2) | 1 << at(3))) {
        text += lattice_block(at(0), {at(1), at(3)});
      }
    }
  }
  for (const CubeVertices& cube : cubes)
    text += lattice_block(cube[0], {cube[1], cube[3], cube[4]});
  return text;
}

}  // namespace

TEST_CASE("the global form of MFEM follows the directions of edges however it is saved") {
  for (const std::string& bytes : saved_forms(mfem_global)) check_mfem_pair(bytes);
  check_mfem_pair(changed(mfem_global, "edges", "# caf\xE9\nedges"));
  check_mfem_pair(changed(mfem_global, "weights\n1 1 1 1 1 1 1 1 1 1", "unitweights"));
  check_mfem_pair(changed(changed(mfem_global, "v1.0", "v1.1"), "weights",
                          "refinements 2 2\nspacing\n1\n1 1 3 1 2 0 1 0.4\nweights"));
  check_mfem_pair(mfem_global.substr(0, mfem_global.find("Ordering")) +
                  "Ordering: 0\n0 1 5 0 1 5 2 3 2 3\n0 0 0 1 1 1 0 0 1 1\n");
}

TEST_CASE("MFEM cubes share their points in all 48 orientations") {
  std::array axes{0, 1, 2};
  do {
    for (int flips = 0; flips < 8; ++flips) {
      const CubeVertices lower{0, 1, 3, 2, 4, 5, 7, 6};
      CubeVertices upper{};
      for (int i = 0; i < 8; ++i) {
        upper[i] = 4;
        for (int d = 0; d < 3; ++d) upper[i] += ((lower[i] ^ flips) >> d & 1) << axes[d];
      }
      for (const auto& cubes : {std::array{lower, upper}, std::array{upper, lower}}) {
        const GeometryFile file = geometry_of(mfem_cubes(cubes));
        CHECK(is_affine(file.patches[0]));
        CHECK(is_affine(file.patches[1]));
        CHECK(total_measure(file) == near(54.0, 1e-13));
        CHECK(file.boundaries.at(1).size() == 10);
        check_one_interface(file, {1.5, 1.5, 3});
      }
    }
  } while (std::next_permutation(axes.begin(), axes.end()));
}

TEST_CASE("the inner points of an MFEM bar run from its second vertex") {
  const GeometryFile file = geometry_of(
      "MFEM NURBS mesh v1.0\ndimension 1 elements 2 1 1 0 1 1 1 1 2 boundary 1 3 0 2\n"
      "edges 2 0 0 1 1 1 2 vertices 3 knotvectors 2 3 4 0 0 0 0 1 1 1 1 1 2 0 0 1 1 unitweights\n"
      "FiniteElementSpace FiniteElementCollection: NURBS VDim: 1 Ordering: 1 0 3 4 2 1\n");
  CHECK(file.patches[0].position({0.25, 0, 0})[0] == near(0.75, 1e-14));
  check_boundary(file, 3, {{4, 0, 0}});
  check_one_interface(file, {3, 0, 0});
}

TEST_CASE("MFEM patches are weighted unless they say cartesian") {
  const std::string weighted = changed(
      changed(changed(mfem_ring, "_cartesian", ""), "0 1 2 #", "0 2 2 #"), "0 2 2\n", "0 4 2\n");
  for (const std::string& text :
       {mfem_ring, weighted, changed(weighted, "controlpoints", "controlpoints_homogeneous")}) {
    const GeometryFile file = geometry_of(text);
    CHECK(total_measure(file) == near(0.75 * pi, 1e-10));
    check_boundary(file, 1, {{1.5, 0, 0}, {0, 1.5, 0}, {0.6, 0.8, 0}, {1.2, 1.6, 0}});
  }
}

TEST_CASE("faulty and unsupported MFEM meshes are refused at their line") {
  const auto edit = [](const char* old, const char* with, const char* expected) {
    check_contains(geometry_error(changed(mfem_global, old, with)), expected);
  };
  edit("NURBS mesh", "mesh", "g:1: this is an ordinary MFEM mesh, not a NURBS mesh");
  edit("NURBS mesh", "NURBS NC-patch mesh", "g:1: non-conforming");
  edit("v1.0", "v2.0", "g:1: the version must be");
  edit("elements\n2", "elements\n2000000000", "g:5: 2000000000 patches are more than the limit");
  edit("elements\n2", "elements\n9999", "g:8: expected an attribute, but \"boundary\"");
  edit("1 3 0 1 4 3", "1 2 0 1 4", "g:6: expected the geometry type 3, a square, found 2");
  edit("1 3 0 1 4 3", "1 3 0 1 4 4", "g:6: the element has vertex 4 twice");
  edit("1 3 0 1 4 3", "1 3 0 1 4 6", "g:6: there is no vertex 6");
  edit("7 1 5 2", "7 1 5 0", "g:10: this boundary element is no side");
  edit("0 3 4", "0 3 5", "g:6: `edges` lacks the edge 3 4");
  edit("0 3 4", "0 1 0", "g:16: the edge 1 0 is listed twice");
  edit("0 3 4", "3 3 4", "g:16: there is no knot vector 3");
  edit("0 3 4", "2 3 4", "g:6: opposite edges of this element have the knot vectors 0 and 2");
  edit("1 4 5", "1 5 4", "g:7: knot vector 1 is not symmetric");
  edit("1 1 2\n1 4 5", "1 2 1\n1 5 4", "g:17: cannot tell which way knot vector 1 runs");
  edit("vertices\n6", "vertices\n7", "g:23: vertex 6 belongs to no element");
  edit("1 4 0 0 0.25", "1 2000000000 0 0 0.25", "g:27: 2000000002 knots are more than the limit");
  edit("weights", "periodic", "g:29: periodic meshes are not supported");
  edit("weights\n1", "weights\n0", "g:30: a weight is 0");
  edit("weights\n1", "weights\n1 1", "g:30: expected 10 weights, found more");
  edit("NURBS1", "NURBS2", "g:32: the collection \"NURBS2\" does not fit");
  edit("2 1  3 1", "2 1",
       "g:36: expected 20 coordinates (2 for each of 10 control points), found the end");
  edit("2 1  3 1", "2 1  3 1\n4", "g:37: more data follows");
  check_contains(
      geometry_error(changed(mfem_ring, "elements 1", "elements 3 1 3 0 1 2 3 1 3 0 1 2 3")),
      "g:3: this element has a side that two others share");
  check_contains(
      geometry_error(changed(mfem_cubes({{{0, 1, 3, 2, 4, 5, 7, 6}, {4, 5, 7, 6, 8, 9, 11, 10}}}),
                             "VDim: 3", "VDim: 2")),
      "expected the number of coordinates");
}

}  // namespace dualdyn::test
