#include "row_map.hpp"

#include <algorithm>

namespace dualdyn {

RowMap::RowMap(const Patch& patch, const BasisTables& tables, const Box& points)
    : dimension_(patch.dimension()),
      in_space_(is_in_space(patch)),
      rational_(!patch.weights().empty()),
      origin_(patch.control_points().front()),
      spline_(homogeneous_spline(patch, tables, points)),
      begin_(points.begin[0]),
      blocks_(divide_up(points.size()[0], width)) {
  const BasisTable& table = tables[0];
  basis_.reserve(blocks_.size() * table.order);
  Index start = begin_;
  for (Block& block : blocks_) {
    // Lanes beyond the row repeat its last point.
    const auto point_of = [&](int lane) { return std::min(start + lane, points.end[0] - 1); };
    block.first = table.first[start] - table.first[begin_];
    block.functions = table.first[point_of(width - 1)] - table.first[start] + table.order;
    basis_.resize(basis_.size() + block.functions);
    for (int lane = 0; lane < width; ++lane) {
      const Index point = point_of(lane);
      BasisLanes* own =
          &basis_[basis_.size() - block.functions + table.first[point] - table.first[start]];
      for (int a = 0; a < table.order; ++a) {
        own[a].value[lane] = table.value(point)[a];
        own[a].slope[lane] = table.slope(point)[a];
      }
    }
    start += width;
  }
}

void RowMap::map_row(Index j, Index k) {
  const Jet* row = spline_.row(j, k);
  const BasisLanes* basis = basis_.data();
  for (Block& block : blocks_) {
    if (rational_) {
      map_block<true>(row + block.first, basis, block);
    } else {
      map_block<false>(row + block.first, basis, block);
    }
    basis += block.functions;
  }
  j_ = j;
  k_ = k;
}

template <bool Rational>
void RowMap::map_block(const Jet* row, const BasisLanes* basis, Block& block) const {
  constexpr int coordinates = Rational ? 4 : 3;
  Lanes value[4] = {};
  Lanes slope[3][4] = {};
  for (Index a = 0; a < block.functions; ++a) {
    for (int c = 0; c < coordinates; ++c) {
      value[c] += basis[a].value * row[a].value[c];
      slope[0][c] += basis[a].slope * row[a].value[c];
      slope[1][c] += basis[a].value * row[a].slope[1][c];
      slope[2][c] += basis[a].value * row[a].slope[2][c];
    }
  }
  const Lanes ones = Lanes{} + 1.0;
  const Lanes scale = Rational ? 1.0 / value[3] : ones;
  block.weight = Rational ? value[3] : ones;
  Triple tangents[3];
  for (int a = 0; a < 3; ++a) {
    const Lanes weight_slope = Rational ? slope[a][3] * scale : Lanes{};
    block.weight_slope[a] = weight_slope;
    block.offset[a] = value[a] * scale;
    for (int i = 0; i < 3; ++i)
      tangents[a][i] = Rational ? (slope[a][i] - value[i] * weight_slope) * scale : slope[a][i];
    if (a >= dimension_) tangents[a][a] = ones;
  }
  for (int lane = 0; lane < width && in_space_; ++lane) {
    const auto of = [lane](const Triple& all) {
      return Point{all[0][lane], all[1][lane], all[2][lane]};
    };
    const Point normal = unit(cross(of(tangents[0]), of(tangents[1])));
    for (int i = 0; i < 3; ++i) tangents[2][i][lane] = normal[i];
  }
  for (int a = 0; a < 3; ++a) {
    const Triple& u = tangents[(a + 1) % 3];
    const Triple& v = tangents[(a + 2) % 3];
    for (int i = 0; i < 3; ++i)
      block.adjugate[a][i] = u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3];
  }
  const Triple& normal = block.adjugate[0];
  block.determinant =
      tangents[0][0] * normal[0] + tangents[0][1] * normal[1] + tangents[0][2] * normal[2];
}

}  // namespace dualdyn
