#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "quadrature.hpp"

// What the reduced and the lean rule share: both are put together from rules on blocks of elements.

namespace dualdyn {

/// The distinct knots, each with the number of times that it stands in the knot vector.
using Breaks = std::vector<std::pair<double, int>>;

/// The open knot vector on the breaks, with `extra` more copies of each inner one.
std::vector<double> open_knots(const Breaks& breaks, int degree, int extra);

/// Whether the rule integrates the square of every spline to at least this share of its value.
bool controls_every_spline(const KnotVector& space, const Rule& rule, double share);

struct BlockRecipe {
  int ending_multiplicity;  ///< no block spans a knot that stands this often
  Index most_elements;      ///< of a block

  /// The rule of a block on [0, 1], or nothing if there is no safe one.
  std::function<std::optional<Rule>(const Breaks&)> find;

  int fewer_alone = 0;  ///< than degree + 1 Gauss points, on a block of one element
};

/// A block without a rule is halved, down to Gauss points on one element. Mirrored knots
/// give mirrored blocks.
Rule rule_of_blocks(const KnotVector& knots, const BlockRecipe& recipe);

}  // namespace dualdyn
