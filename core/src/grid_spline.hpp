#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "box.hpp"
#include "bspline.hpp"

// Sum factorisation on a tensor grid of points, for set-up and output. Up to four scalar splines
// go through together: homogeneous coordinates, or the components of a field.

namespace dualdyn {

using Quad = std::array<double, 4>;
using BasisTables = std::array<BasisTable, 3>;

inline void add_scaled(Quad& sum, double factor, const Quad& term) {
  for (int c = 0; c < 4; ++c) sum[c] += factor * term[c];
}

/// The same in one register. In some short loops the compiler would vectorise across the terms
/// instead, at twice the cost.
inline void add_scaled_whole(Quad& sum, double factor, const Quad& term) {
  using Vector = double __attribute__((vector_size(sizeof(Quad))));
  Vector own;
  std::memcpy(&own, sum.data(), sizeof own);
  own += factor * Vector{term[0], term[1], term[2], term[3]};
  std::memcpy(sum.data(), &own, sizeof own);
}

/// Values and their derivatives by the three parameters.
struct Jet {
  Quad value{};
  std::array<Quad, 3> slope{};
};

/// The functions that live at a box of points.
inline Box support(const BasisTables& tables, const Box& points) {
  Box functions;
  for (int d = 0; d < 3; ++d) {
    functions.begin[d] = tables[d].first[points.begin[d]];
    functions.end[d] = tables[d].first[points.end[d] - 1] + tables[d].order;
  }
  return functions;
}

/// Evaluates splines at the points of a box. Cheapest when the first index runs fastest.
class GridSpline {
 public:
  /// `coefficient` maps a function's Index3 to its Quad. The tables must outlive this.
  template <class Coefficient>
  GridSpline(const BasisTables& tables, const Box& points, const Coefficient& coefficient)
      : tables_(&tables), functions_(support(tables, points)), size_(functions_.size()) {
    coefficients_.reserve(functions_.count());
    for_each_index(functions_, [&](const Index3& at) { coefficients_.push_back(coefficient(at)); });
    plane_.resize(size_[0] * size_[1]);
    row_.resize(size_[0]);
  }

  Jet operator()(const Index3& point) {
    const BasisTable& table = (*tables_)[0];
    const Jet* row = this->row(point[1], point[2]) + (table.first[point[0]] - functions_.begin[0]);
    const double* values = table.value(point[0]);
    const double* slopes = table.slope(point[0]);
    Jet jet;
    for (int a = 0; a < table.order; ++a) {
      add_scaled(jet.value, values[a], row[a].value);
      add_scaled(jet.slope[0], slopes[a], row[a].value);
      add_scaled(jet.slope[1], values[a], row[a].slope[1]);
      add_scaled(jet.slope[2], values[a], row[a].slope[2]);
    }
    return jet;
  }

  /// The functions of the first direction, contracted in the other two at these points.
  const Jet* row(Index j, Index k) {
    if (k != plane_index_) contract_plane(k);
    if (j != row_index_) contract_row(j);
    return row_.data();
  }

 private:
  void contract_plane(Index k);
  void contract_row(Index j);

  const BasisTables* tables_;
  Box functions_;
  Index3 size_;
  std::vector<Quad> coefficients_;
  std::vector<Jet> plane_;
  std::vector<Jet> row_;
  Index plane_index_ = -1;
  Index row_index_ = -1;
};

/// The transpose of evaluation: for each function of support(tables, points), the sum over the
/// points of its value times `integrand`, which maps a point's Index3 to a Quad.
template <class Integrand>
std::vector<Quad> sum_against_basis(const BasisTables& tables, const Box& points,
                                    const Integrand& integrand) {
  const Box functions = support(tables, points);
  const Index3 size = functions.size();
  const auto spread = [&](int direction, Index point, const Quad* terms, Index count, Quad* sums) {
    const BasisTable& table = tables[direction];
    sums += (table.first[point] - functions.begin[direction]) * count;
    for (int a = 0; a < table.order; ++a) {
      const double value = table.value(point)[a];
      for (Index i = 0; i < count; ++i) add_scaled_whole(sums[a * count + i], value, terms[i]);
    }
  };
  std::vector<Quad> sums(functions.count(), Quad{});
  std::vector<Quad> plane(size[0] * size[1]);
  std::vector<Quad> row(size[0]);
  for (Index k = points.begin[2]; k < points.end[2]; ++k) {
    std::fill(plane.begin(), plane.end(), Quad{});
    for (Index j = points.begin[1]; j < points.end[1]; ++j) {
      std::fill(row.begin(), row.end(), Quad{});
      for (Index i = points.begin[0]; i < points.end[0]; ++i) {
        const Quad term = integrand(Index3{i, j, k});
        spread(0, i, &term, 1, row.data());
      }
      spread(1, j, row.data(), size[0], plane.data());
    }
    spread(2, k, plane.data(), size[0] * size[1], sums.data());
  }
  return sums;
}

}  // namespace dualdyn
