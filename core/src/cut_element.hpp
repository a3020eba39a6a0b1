#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "element_survey.hpp"

namespace dualdyn {

/// How often each of the `rough` elements of a load is halved at most.
Index cuts_of_element(bool load_moves, Index rough);

struct CutEffort {
  Index most_cuts = 0;
  /// The error of the Gauss points up to which they are kept, over the integral of the magnitude.
  double tolerance = 1e-6;
};

/// Integrates over an element in which a field is rough, and says what its Gauss points lack.
///
/// The element is cut in two again and again where the field's bounds leave most in doubt.
/// Each Gauss point's true term is the integral of the integrand times that
/// point's Lagrange polynomial, so a sum with any polynomial of the element's degree is exact.
///
/// The result has, for each point of the element's `grid`, the true term less the weighted
/// integrand there. It is empty if the Gauss points were right, or if the integrand is not finite
/// somewhere between them.
std::vector<Quad> missing_terms(const Patch& patch, const Grid& grid, const Cell& element,
                                const VectorFunction& field,
                                const std::function<Quad(const MappedPoint&)>& integrand,
                                const CutEffort& effort);

/// Two parts of the integral of a field's magnitude over an element's parameters.
struct CutBalance {
  double found = 0.0;
  double in_doubt = 0.0;  ///< in pieces whose points may hit or miss it

  /// Then the points of the pieces give the total to about 1 %.
  bool suffices() const { return in_doubt <= 10 * found; }
};

/// After the same cuts, or after as few as suffice.
CutBalance cut_balance(const Patch& patch, const Cell& element, const VectorFunction& field,
                       Index most_cuts);

}  // namespace dualdyn
