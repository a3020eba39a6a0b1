#include <algorithm>
#include <cmath>

#include "geometry.hpp"

namespace dualdyn {

bool is_affine(const Patch& patch) {
  if (!patch.weights().empty()) return false;
  // The coefficients of an affine function are its values at the Greville points.
  const Index3 size = basis_size(patch.knots());
  const std::vector<Point>& points = patch.control_points();
  std::array<std::vector<double>, 3> along{{{0.0}, {0.0}, {0.0}}};
  Matrix3 edges{};
  double scale = norm(points.front());
  for (int d = 0; d < patch.dimension(); ++d) {
    const KnotVector& knots = patch.knots()[d];
    along[d] = greville_points(knots.knots(), knots.degree());
    for (double& x : along[d]) x = (x - knots.front()) / (knots.back() - knots.front());
    for (int i = 0; i < 3; ++i)
      edges[d][i] = points[(size[d] - 1) * strides(size)[d]][i] - points.front()[i];
    scale += norm(edges[d]);
  }
  double miss = 0.0;
  for_each_index(whole(size), [&](const Index3& at) {
    for (int i = 0; i < 3; ++i) {
      double expected = points.front()[i];
      for (int d = 0; d < 3; ++d) expected += along[d][at[d]] * edges[d][i];
      miss = std::max(miss, std::abs(points[flatten(at, size)][i] - expected));
    }
  });
  return miss <= 1e-14 * scale;
}

}  // namespace dualdyn
