#pragma once

#include <optional>
#include <vector>

#include "quadrature.hpp"

namespace dualdyn {

/// The generalised Gauss rule of a space of continuous splines: exact with half as many points as
/// the space has functions, rounded up. Nothing if Newton's method fails.
std::optional<Rule> spline_gauss_rule(const std::vector<double>& knots, int degree);

}  // namespace dualdyn
