#pragma once

#include <array>
#include <vector>

#include "band_matrix.hpp"
#include "box.hpp"
#include "space.hpp"

namespace dualdyn {

/// A matrix on one patch of a field, as a sum of Kronecker products of band matrices.
struct KroneckerSum {
  /// factor · (matrix[2] ⊗ matrix[1] ⊗ matrix[0]), from component `in` to component `out`
  struct Term {
    int out = 0;
    int in = 0;
    double factor = 1.0;
    std::array<int, 3> matrix{};
  };

  /// Boxes of rows begin at multiples of these, which suit the lanes of any CPU.
  static constexpr Index3 row_units{8, 4, 1};

  /// The least such box around the owned control points.
  static Box owned_rows(const Space& space) {
    Box box = space.window().owned.from(space.window().stored.begin);
    for (int d = 0; d < 3; ++d) box.begin[d] = box.begin[d] / row_units[d] * row_units[d];
    return box;
  }

  /// On fields of so many components.
  KroneckerSum(const Space& space, int components)
      : KroneckerSum(space.offset(), space.field_points(), space.size(), components) {}
  KroneckerSum(Index offset, Index field_points, const Index3& size, int components)
      : offset(offset), field_points(field_points), components(components), rows{whole(size)} {}

  Index offset;
  Index field_points;
  int components;

  /// The rows that a band product must find. On a bar it finds all of them.
  std::vector<Box> rows;

  /// Per direction, all of one size and reach.
  std::array<std::vector<BandMatrix>, 3> matrices;
  std::vector<Term> terms;

  Index3 size() const {
    return {matrices[0].front().size(), matrices[1].front().size(), matrices[2].front().size()};
  }
  int dimension() const { return size()[2] > 1 ? 3 : size()[1] > 1 ? 2 : 1; }
  int reach(int direction) const { return matrices[direction].front().reach(); }

  /// Appends a product that acts on one component alone.
  void add_diagonal_block(int component, const KroneckerFactors& factors, double factor = 1.0) {
    Term term{component, component, factor, {}};
    for (int d = 0; d < 3; ++d) {
      term.matrix[d] = static_cast<int>(matrices[d].size());
      matrices[d].push_back(factors[d]);
    }
    terms.push_back(term);
  }
};

}  // namespace dualdyn
