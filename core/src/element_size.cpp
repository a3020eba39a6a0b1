#include "element_size.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "geometry.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

/// For each span of a direction, its length at the greatest speed that the map has in it.
std::vector<double> span_lengths(const Patch& patch, int direction) {
  const KnotVector& knots = patch.knots()[direction];
  const std::vector<double> breaks = knots.breaks();
  std::array<std::vector<double>, 3> points = sample_points(patch, 2, 8);
  points[direction] = sample_points(patch, 4 * knots.degree(), 8)[direction];
  const BasisTables tables = tabulate(patch.knots(), points);
  const Box all = whole({tables[0].size(), tables[1].size(), tables[2].size()});
  GridMap map(patch, tables, all);
  std::vector<double> lengths(breaks.size() - 1);
  for_each_index(all, [&](const Index3& at) {
    Matrix3 tangents;
    map.with_tangents(at, tangents);
    const auto span =
        std::upper_bound(breaks.begin() + 1, breaks.end() - 1, points[direction][at[direction]]) -
        breaks.begin() - 1;
    lengths[span] =
        std::max(lengths[span], norm(tangents[direction]) * (breaks[span + 1] - breaks[span]));
  });
  return lengths;
}

/// Raises each to the larger of the two, and returns whether any has changed.
bool equalise(std::vector<Index>& first, std::vector<Index>& second, bool reversed) {
  bool changed = false;
  for (std::size_t i = 0; i < first.size() && first.size() == second.size(); ++i) {
    Index& partner = second[reversed ? first.size() - 1 - i : i];
    changed = changed || first[i] != partner;
    first[i] = partner = std::max(first[i], partner);
  }
  return changed;
}

}  // namespace

std::vector<std::array<std::vector<Index>, 3>> parts_for_size(const std::vector<Patch>& patches,
                                                              const Topology& topology,
                                                              double size) {
  std::vector<std::array<std::vector<Index>, 3>> parts(patches.size());
  const int dimension = patches.front().dimension();
  for (std::size_t i = 0; i < patches.size(); ++i) {
    for (int d = 0; d < dimension; ++d) {
      for (const double length : span_lengths(patches[i], d)) {
        const double count = std::max(1.0, std::ceil(length / size * (1 - 1e-9)));
        if (!(count <= 1e9))
          throw InputError(
              message("would cut one span into ", count, " elements; check the units"));
        parts[i][d].push_back(static_cast<Index>(count));
      }
    }
  }
  for (bool changed = true; changed;) {
    changed = false;
    for (const Interface& interface : topology.interfaces) {
      const auto& [first, second] = interface.sides;
      for (int along = 0; along + 1 < dimension; ++along) {
        changed |= equalise(parts[first.patch][directions_along(first)[along]],
                            parts[second.patch][interface.partner_direction(along)],
                            interface.reversed[along]);
      }
    }
  }
  return parts;
}

}  // namespace dualdyn
