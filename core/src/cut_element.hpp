#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "element_survey.hpp"

namespace dualdyn {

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

}  // namespace dualdyn
