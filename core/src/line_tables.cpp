#include "line_tables.hpp"

namespace dualdyn {

Rule LineTables::rule(const KnotVector& knots, Quadrature quadrature) {
  if (quadrature == Quadrature::gauss) return gauss_rule(knots);
  if (quadrature == Quadrature::reduced) return reduced_rule(knots);
  Rule& kept = lean_rules_[knots.knots()];
  if (kept.points.empty()) kept = lean_rule(knots);
  return kept;
}

BandMatrix LineTables::with_end_masses(const KnotVector& knots, const BandMatrix& gram,
                                       const std::array<bool, 2>& wanted) {
  if (!end_masses_ || wanted == std::array{false, false}) return gram;
  auto kept = kept_masses_.find(knots.knots());
  if (kept == kept_masses_.end())
    kept = kept_masses_.emplace(knots.knots(), find_end_masses(knots)).first;
  EndMasses masses = kept->second;
  for (int end = 0; end < 2; ++end) {
    if (!wanted[end]) masses[end].clear();
  }
  return dualdyn::with_end_masses(gram, masses);
}

}  // namespace dualdyn
