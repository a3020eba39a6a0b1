#pragma once

#include <cstdint>
#include <vector>

namespace dualdyn {

using Index = std::int64_t;

inline constexpr int max_degree = 8;

/// An open knot vector with its degree: a space of continuous splines in one direction.
class KnotVector {
 public:
  /// Throws InputError unless the degree is 1 to 8, the knots never decrease, both ends stand
  /// degree + 1 times and no inner knot more than degree times.
  KnotVector(int degree, std::vector<double> knots);

  /// Equal spans on [0, 1], with the highest continuity.
  static KnotVector uniform(int degree, Index spans);

  int degree() const { return degree_; }
  const std::vector<double>& knots() const { return knots_; }
  double front() const { return knots_.front(); }
  double back() const { return knots_.back(); }

  /// The number of basis functions.
  Index size() const { return static_cast<Index>(knots_.size()) - degree_ - 1; }

  /// The distinct knots, which bound the elements.
  std::vector<double> breaks() const;

  /// The space of a higher degree with the same continuity at every knot.
  KnotVector elevated(int degree) const;

  /// The space with every span cut into equal parts.
  KnotVector subdivided(Index parts) const;

  /// The space with further knots, given in any order.
  KnotVector inserted(const std::vector<double>& knots) const;

 private:
  int degree_;
  std::vector<double> knots_;
};

}  // namespace dualdyn
