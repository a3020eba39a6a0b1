#include "grid_spline.hpp"

namespace dualdyn {

void GridSpline::contract_plane(Index k) {
  const BasisTable& table = (*tables_)[2];
  const Index count = size_[0] * size_[1];
  const Quad* planes = &coefficients_[(table.first[k] - functions_.begin[2]) * count];
  for (Index i = 0; i < count; ++i) {
    Jet jet;
    for (int a = 0; a < table.order; ++a) {
      add_scaled(jet.value, table.value(k)[a], planes[a * count + i]);
      add_scaled(jet.slope[2], table.slope(k)[a], planes[a * count + i]);
    }
    plane_[i] = jet;
  }
  plane_index_ = k;
  row_index_ = -1;
}

void GridSpline::contract_row(Index j) {
  const BasisTable& table = (*tables_)[1];
  const Jet* rows = &plane_[(table.first[j] - functions_.begin[1]) * size_[0]];
  for (Index i = 0; i < size_[0]; ++i) {
    Jet jet;
    for (int a = 0; a < table.order; ++a) {
      const Jet& term = rows[a * size_[0] + i];
      add_scaled(jet.value, table.value(j)[a], term.value);
      add_scaled(jet.slope[1], table.slope(j)[a], term.value);
      add_scaled(jet.slope[2], table.value(j)[a], term.slope[2]);
    }
    row_[i] = jet;
  }
  row_index_ = j;
}

}  // namespace dualdyn
