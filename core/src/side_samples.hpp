#pragma once

#include <optional>
#include <vector>

#include <dualdyn/model.hpp>

#include "geometry.hpp"

namespace dualdyn {

/// Points of a side with their outward normals, from which to find where it lies on another.
/// The patch must outlive it.
class SideSamples {
 public:
  /// `orientation` is the sign of the patch's det J.
  SideSamples(const Patch& patch, const Side& side, double orientation);

  /// At the middle of the side's parameters.
  Point middle_normal() const;

  /// A place where the two sides face each other over an area, less than `near` apart. Within one
  /// patch they must not be more than `close` behind each other: that is just thin material. Sides
  /// that only meet in a point or a line, even at a tangent, have none.
  std::optional<Point> contact(const SideSamples& other, const Extent& other_extent, double near,
                               double close) const;

 private:
  struct Sample {
    Point parameter;
    Point position;
    Point normal;
  };
  enum class Finding { apart, beside, touching };

  Point outward(const MappedPoint& point) const;
  Finding project(const Sample& sample, double near, double behind) const;

  const Patch* patch_;
  Side side_;
  double orientation_;
  Index3 size_{};
  std::vector<Sample> samples_;
};

/// Whether some element of the side has no length or area.
bool has_collapsed_element(const Patch& patch, const Side& side);

}  // namespace dualdyn
