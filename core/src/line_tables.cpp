#include "line_tables.hpp"

#include "end_masses.hpp"

namespace dualdyn {

Rule LineTables::rule(const KnotVector& knots, Quadrature quadrature) {
  if (quadrature == Quadrature::gauss) return gauss_rule(knots);
  if (quadrature == Quadrature::reduced) return reduced_rule(knots);
  Rule& kept = lean_rules_[knots.knots()];
  if (kept.points.empty()) kept = lean_rule(knots);
  return kept;
}

BandMatrix LineTables::gram(const KnotVector& knots) {
  return gram_matrix(knots, rule(knots, mass_quadrature()));
}

BandMatrix LineTables::gram_with_end_masses(const KnotVector& knots) {
  if (!end_masses_) return gram(knots);
  auto kept = heavy_grams_.find(knots.knots());
  if (kept == heavy_grams_.end())
    kept = heavy_grams_.emplace(knots.knots(), with_end_masses(knots, gram(knots))).first;
  return kept->second;
}

}  // namespace dualdyn
