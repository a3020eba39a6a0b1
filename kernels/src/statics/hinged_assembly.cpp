#include <algorithm>
#include <limits>

#include <dualdyn/error.hpp>

#include "statics/assembly.hpp"

namespace dualdyn {
namespace {

using Neighbours = std::vector<std::vector<int>>;

/// For each control point, those that share a row with it, rising.
Neighbours hinged_neighbours(const Domain& domain) {
  Neighbours all(domain.points());
  for (const Space& space : domain.spaces()) {
    for_each_index(whole(space.size()), [&](const Index3& at) {
      for_each_index(band_around(space, at), [&](const Index3& other) {
        all[space.field_point(at)].push_back(static_cast<int>(space.field_point(other)));
      });
    });
  }
  for (const Hinge& hinge : domain.hinges()) {
    for (const std::vector<Index>& points : coupled_points(hinge, domain.spaces())) {
      for (const Index point : points)
        all[point].insert(all[point].end(), points.begin(), points.end());
    }
  }
  for (std::vector<int>& own : all) {
    std::sort(own.begin(), own.end());
    own.erase(std::unique(own.begin(), own.end()), own.end());
  }
  return all;
}

/// Points of one colour have no neighbour in common. Each takes the first colour that it can.
std::vector<std::vector<int>> points_by_colour(const Neighbours& neighbours) {
  std::vector<std::vector<int>> colours;
  std::vector<int> colour_of(neighbours.size(), -1);
  std::vector<int> last_refused;  // per colour: the last point that could not take it
  for (int point = 0; point < static_cast<int>(neighbours.size()); ++point) {
    for (const int near : neighbours[point]) {
      for (const int far : neighbours[near]) {
        if (colour_of[far] >= 0) last_refused[colour_of[far]] = point;
      }
    }
    int& colour = colour_of[point] = 0;
    while (colour < static_cast<int>(colours.size()) && last_refused[colour] == point) ++colour;
    colours.resize(std::max<std::size_t>(colours.size(), colour + 1));
    last_refused.resize(colours.size(), -1);
    colours[colour].push_back(point);
  }
  return colours;
}

}  // namespace

CsrMatrix assemble_with_hinges(const FieldAlgebra& algebra, const Domain& domain,
                               Operator& matrix) {
  if (2 * assembly_size(domain).entries > std::numeric_limits<int>::max())
    throw ResourceError("the matrix is too large to assemble");
  const Neighbours neighbours = hinged_neighbours(domain);
  const auto points = static_cast<int>(domain.points());
  CsrMatrix csr{{0}, {}, {}};
  for (int row = 0; row < 3 * points; ++row) {
    for (int c = 0; c < 3; ++c) {
      for (const int point : neighbours[row % points]) csr.columns.push_back(c * points + point);
    }
    csr.starts.push_back(static_cast<int>(csr.columns.size()));
  }
  csr.values.resize(csr.columns.size());
  const Field out = algebra.allocate("dualdyn::assembly_out");
  // The matrix is symmetric, so each column that is probed is stored as a row.
  for (const std::vector<int>& colour : points_by_colour(neighbours)) {
    for (int first = 0; first < 3 * points; first += points) {
      const HostArray<double> in = zeros_on_host("dualdyn::assembly_in", points, 3);
      for (const int point : colour) in(first + point) = 1.0;
      algebra.set_zero(out);
      matrix.add(1.0, to_device(in), out, {});
      const HostArray<double> column = to_host(out);
      for (const int point : colour) {
        for (int k = csr.starts[first + point]; k < csr.starts[first + point + 1]; ++k)
          csr.values[k] = column(csr.columns[k]);
      }
    }
  }
  return csr;
}

}  // namespace dualdyn
