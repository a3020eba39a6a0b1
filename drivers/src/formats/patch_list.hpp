#pragma once

#include <vector>

#include <dualdyn/patch.hpp>

#include "formats/geometry_file.hpp"
#include "text/source.hpp"

namespace dualdyn {

inline constexpr Index most_patches = 100'000;
inline constexpr Index most_control_points = 10'000'000;  ///< of all patches together
inline constexpr Index most_knots = 1'000'000;            ///< of one knot vector

/// A patch as a file has it. The points are not weighted, and may have more coordinates than the
/// patch has directions.
struct RawPatch {
  std::vector<KnotVector> knots;
  std::vector<Point> points;
  std::vector<double> weights;  ///< empty for a B-spline
  std::size_t offset = 0;       ///< the place in the source that errors name
};

/// The first patch whose coordinates beyond the dimension are not those of the very first point;
/// null if there is none.
const RawPatch* find_curved(const std::vector<RawPatch>& patches);

/// Gathers the patches of a file, and checks what holds for every format.
class PatchList {
 public:
  explicit PatchList(const Source& source) : source_(source) {}

  /// The number of control points of the next patch. Refuses at `offset` if they pass the limit, so
  /// call it before they are given memory.
  Index admit(const std::vector<KnotVector>& knots, std::size_t offset);

  void add(RawPatch patch);

  /// Sets the patches. It drops the coordinates beyond the dimension if they are the same for all
  /// points of all patches. Refuses curved bars.
  void finish(GeometryFile& into);

 private:
  const Source& source_;
  std::vector<RawPatch> patches_;
  Index points_ = 0;
};

/// Throws InputError beyond the limit. Call it before the knots are given memory.
void check_knot_count(Index count);

/// Throws InputError beyond the limit.
void check_patch_count(Index count);

/// Divides points by their weights. Throws InputError unless those are positive.
void remove_weights(std::vector<Point>& points, const std::vector<double>& weights);

}  // namespace dualdyn
