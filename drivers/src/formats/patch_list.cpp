#include "formats/patch_list.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

namespace dualdyn {
namespace {

/// The largest distance of a point from `origin` along the axes `first` to `last` - 1.
double reach_from(const Point& origin, const std::vector<Point>& points, int first, int last) {
  double reach = 0.0;
  for (const Point& point : points) {
    for (int d = first; d < last; ++d) reach = std::max(reach, std::abs(point[d] - origin[d]));
  }
  return reach;
}

}  // namespace

Index PatchList::admit(const std::vector<KnotVector>& knots, std::size_t offset) {
  Index count = 1;
  for (const KnotVector& direction : knots) {
    count *= direction.size();
    if (points_ + count > most_control_points) {
      source_.refuse(offset,
                     fmt::format("the patches have more than the limit of {} control points",
                                 most_control_points));
    }
  }
  points_ += count;
  return count;
}

void PatchList::add(RawPatch patch) {
  if (!patches_.empty() && patch.knots.size() != patches_.front().knots.size()) {
    source_.refuse(
        patch.offset,
        fmt::format("this patch is {}D and the first is {}D; all must have one dimension",
                    patch.knots.size(), patches_.front().knots.size()));
  }
  patches_.push_back(std::move(patch));
}

const RawPatch* find_curved(const std::vector<RawPatch>& patches) {
  const auto dimension = static_cast<int>(patches.front().knots.size());
  const Point& origin = patches.front().points.front();
  double size = 0.0;
  for (const RawPatch& patch : patches) {
    size = std::max(size, reach_from(origin, patch.points, 0, dimension));
  }
  for (const RawPatch& patch : patches) {
    if (reach_from(origin, patch.points, dimension, 3) > 1e-9 * size) return &patch;
  }
  return nullptr;
}

void PatchList::finish(GeometryFile& into) {
  const RawPatch* curved = find_curved(patches_);
  const std::size_t dimension = patches_.front().knots.size();
  if (curved != nullptr && dimension == 1) {
    source_.refuse(
        curved->offset,
        fmt::format("the patch is a curve that leaves the x axis{}. Only straight bars are "
                    "supported",
                    curved == &patches_.front() ? "" : " of the first patch"));
  }
  if (curved == nullptr && dimension == 2) into.plane_height = patches_.front().points.front()[2];
  std::vector<Patch>& patches = into.patches;
  patches.reserve(patches_.size());
  for (RawPatch& raw : patches_) {
    for (Point& point : raw.points)
      std::fill(point.begin() + (curved ? 3 : dimension), point.end(), 0.0);
    patches.push_back(source_.blame(raw.offset, [&] {
      return Patch(std::move(raw.knots), std::move(raw.points), std::move(raw.weights));
    }));
  }
}

void check_knot_count(Index count) {
  if (count > most_knots) {
    throw InputError(fmt::format("{} knots are more than the limit of {}", count, most_knots));
  }
}

void check_patch_count(Index count) {
  if (count < 1) throw InputError("the file announces no patch");
  if (count > most_patches) {
    throw InputError(fmt::format("{} patches are more than the limit of {}", count, most_patches));
  }
}

void remove_weights(std::vector<Point>& points, const std::vector<double>& weights) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (weights[i] <= 0.0) {
      throw InputError(fmt::format("weight {} is {}; weights must be positive", i + 1, weights[i]));
    }
    for (double& coordinate : points[i]) coordinate /= weights[i];
  }
}

}  // namespace dualdyn
