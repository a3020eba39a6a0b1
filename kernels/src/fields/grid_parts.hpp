#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "space.hpp"

// What the host's loops over Gauss points share.

namespace dualdyn {

/// A task's points. Parts of one colour share no control point.
struct GridPart {
  std::size_t grid;
  Box points;
  Index colour;
};

/// The most points at which one function lives.
inline Index widest_support(const BasisTable& basis) {
  Index widest = 0;
  for (Index begin = 0, end = 0; begin < basis.size(); ++begin) {
    while (end < basis.size() && basis.first[end] < basis.first[begin] + basis.order) ++end;
    widest = std::max(widest, end - begin);
  }
  return widest;
}

inline std::vector<GridPart> cut_grids(const std::vector<PatchGrid>& grids) {
  std::vector<GridPart> parts;
  for (std::size_t i = 0; i < grids.size(); ++i) {
    const Grid& grid = grids[i].grid;
    if (grid.empty()) continue;
    const int dimension = grids[i].space->dimension();
    // More than a function's support.
    const Index elements = dimension == 1 ? 2048 : dimension == 2 ? 40 : 10;
    Index3 counts{};
    for (int d = 0; d < 3; ++d) {
      // The lean rule has so few points that parts of that many Gauss points would idle threads.
      const Index length = grids[i].space->mass_quadrature() == Quadrature::lean
                               ? std::max(2 * elements + 4, widest_support(grid.basis[d]))
                               : elements * grid.basis[d].order;
      counts[d] = std::max<Index>(1, grid.size()[d] / length);
    }
    for_each_index(whole(counts), [&](const Index3& at) {
      parts.push_back({i, even_part(grid.size(), counts, at),
                       flatten({at[0] % 2, at[1] % 2, at[2] % 2}, {2, 2, 2})});
    });
  }
  return parts;
}

[[noreturn, gnu::noinline]] inline void refuse_value(double value, const Point& position,
                                                     int dimension, const std::string& key) {
  throw InputError(
      key, message("must be finite, but is ", value, " at ", describe(position, dimension)));
}

/// factor times the user's field, which has to be finite.
inline Quad evaluate_field(const VectorFunction& field, double factor, const Point& position,
                           int dimension, const std::string& key) {
  const auto component = [&](std::size_t c) {
    if (c >= field.size()) return 0.0;
    const double value = field[c](position);
    if (!std::isfinite(value)) refuse_value(value, position, dimension, key);
    return factor * value;
  };
  return {component(0), component(1), component(2), 0.0};
}

/// The weighted coefficients of a field, for a GridSpline; its values are then W times the field's.
inline auto weighted_coefficients(const Space& space, const double* field) {
  return [&space, field](const Index3& at) {
    const Index point = flatten(at, space.size());
    Quad coefficient{};
    for (int c = 0; c < space.components(); ++c)
      coefficient[c] = space.weight(point) * field[space.entry(c, point)];
    return coefficient;
  };
}

}  // namespace dualdyn
