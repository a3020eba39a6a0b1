#pragma once

#include <string>
#include <vector>

#include <dualdyn/error.hpp>

#include "formats/geometry_file.hpp"
#include "geometry.hpp"
#include "support/cases.hpp"
#include "support/checks.hpp"

namespace dualdyn::test {

/// The file has no extension, since the content must tell the format.
inline GeometryFile geometry_of(const std::string& text) {
  const Workspace space;
  return read_geometry_file(space.write("g", text));
}

inline std::string geometry_error(const std::string& text) {
  return error_of<InputError>([&] { return geometry_of(text); });
}

inline double total_measure(const GeometryFile& file) {
  double sum = 0.0;
  for (const Patch& patch : file.patches) sum += measure(patch);
  return sum;
}

inline Point side_middle(const GeometryFile& file, const Side& side) {
  Point parameter{0.5, 0.5, 0.5};
  parameter[side.direction] = side.upper ? 1.0 : 0.0;
  return file.patches.at(side.patch).position(parameter);
}

inline double gap_between(const Point& a, const Point& b) {
  return norm({a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

/// The middles of a boundary's sides are these, in this order.
inline void check_boundary(const GeometryFile& file, Index number,
                           const std::vector<Point>& middles) {
  INFO("boundary ", number);
  const std::vector<Side>& sides = file.boundaries.at(number);
  REQUIRE(sides.size() == middles.size());
  for (std::size_t i = 0; i < sides.size(); ++i) {
    CHECK(gap_between(side_middle(file, sides[i]), middles[i]) < 1e-12);
  }
}

inline void check_one_interface(const GeometryFile& file, const Point& middle) {
  REQUIRE(file.interfaces.size() == 1);
  CHECK(file.interfaces[0][0].patch != file.interfaces[0][1].patch);
  for (const Side& side : file.interfaces[0]) {
    CHECK(gap_between(side_middle(file, side), middle) < 1e-12);
  }
}

}  // namespace dualdyn::test
