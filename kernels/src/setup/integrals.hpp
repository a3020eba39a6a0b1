#pragma once

#include <string>
#include <vector>

#include <dualdyn/field.hpp>

#include "space.hpp"

// Integrals of given functions against the test functions R, with degree + 1 Gauss points.

namespace dualdyn {

/// A field that is zero outside a box of control points, and stored only there.
struct BoxField {
  Box box;
  Field values;  ///< component after component
};

/// The row sums of the consistent mass, ∫ ρ R: one per control point.
Field row_sum_masses(const Space& space);

/// factor times the integrals of the B-splines over the parameters.
Field spline_integrals(const Space& space, double factor);

/// ∫ ρ, given the row sums.
double total_mass(const Space& space, const Field& masses);

/// ∫ ρ f R. Errors name `key`.
Field mass_moments(const Space& space, const VectorFunction& field, const std::string& key);

/// The forces of a load at a time factor of 1: one field, or one for each of its sides.
std::vector<BoxField> load_vectors(const Space& space, const Load& load, const std::string& key,
                                   const std::string& value_key);

/// The functions that live at a parameter, with their values there.
BoxField shape_values(const Space& space, const Point& parameter);

struct ErrorNorms {
  double error = 0.0;
  double exact = 0.0;
};

/// The L2 norms of (field - exact) and of exact, with degree + 2 Gauss points.
ErrorNorms l2_norms(const Space& space, const ConstField& field, const VectorFunction& exact,
                    const std::string& key);

/// The weighted coefficients of a field, for a GridSpline; its values are then W times the field's.
inline auto weighted_coefficients(const Space& space, const double* field) {
  return [&space, field](const Index3& at) {
    const Index point = flatten(at, space.size());
    Quad coefficient{};
    for (int c = 0; c < space.components(); ++c) {
      coefficient[c] = space.weight(point) * field[c * space.points() + point];
    }
    return coefficient;
  };
}

}  // namespace dualdyn
