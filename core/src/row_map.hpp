#pragma once

#include <vector>

#include "geometry.hpp"

namespace dualdyn {

/// Evaluates a patch as GridMap does, but a whole row of the box at a time, with several points in
/// a register. It serves loops over all points whose first index runs fastest.
class RowMap {
 public:
  /// The tables are those of the patch's own knots, and must outlive this.
  RowMap(const Patch& patch, const BasisTables& tables, const Box& points);

  MappedPoint operator()(const Index3& point) {
    if (point[1] != j_ || point[2] != k_) map_row(point[1], point[2]);
    const auto place = static_cast<std::size_t>(point[0] - begin_);
    const Block& block = blocks_[place / width];
    const std::size_t lane = place % width;
    const auto of = [lane](const Triple& all) {
      return Point{all[0][lane], all[1][lane], all[2][lane]};
    };
    const Point offset = of(block.offset);
    return {{origin_[0] + offset[0], origin_[1] + offset[1], origin_[2] + offset[2]},
            {of(block.adjugate[0]), of(block.adjugate[1]), of(block.adjugate[2])},
            block.determinant[lane],
            block.weight[lane],
            of(block.weight_slope)};
  }

 private:
  static constexpr int width = 4;
  using Lanes = double __attribute__((vector_size(width * sizeof(double))));
  using Triple = Lanes[3];

  /// A function at the points of a block: zero where it does not live.
  struct BasisLanes {
    Lanes value;
    Lanes slope;
  };

  /// The members of MappedPoint for neighbours in a row, and the functions that live there.
  struct Block {
    Triple offset;  ///< of the position from the origin
    Triple adjugate[3];
    Lanes determinant;
    Lanes weight;
    Triple weight_slope;
    Index first;
    Index functions;
  };

  void map_row(Index j, Index k);
  template <bool Rational>
  void map_block(const Jet* row, const BasisLanes* basis, Block& block) const;

  int dimension_;
  bool in_space_;
  bool rational_;
  Point origin_;
  GridSpline spline_;
  Index begin_;
  Index j_ = -1;
  Index k_ = -1;
  std::vector<Block> blocks_;
  std::vector<BasisLanes> basis_;  // block by block
};

}  // namespace dualdyn
