#include "algebra/lanczos.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <dualdyn/error.hpp>

namespace dualdyn {
namespace {

/// The largest eigenvalue of a tridiagonal matrix, by bisection. beside[i] joins rows i - 1 and i.
/// `high` bounds it, and may be left out if the matrix is positive semi-definite.
double largest_ritz_value(const std::vector<double>& diagonal, const std::vector<double>& beside,
                          double high = 0.0) {
  double low = *std::max_element(diagonal.begin(), diagonal.end());
  if (high == 0.0) high = 3 * low;
  for (int halving = 0; halving < 54; ++halving) {
    const double middle = (low + high) / 2;
    double pivot = middle - diagonal[0];
    for (std::size_t i = 1; i < diagonal.size() && pivot > 0.0; ++i) {
      pivot = middle - diagonal[i] - beside[i] * (beside[i] / pivot);
    }
    (pivot > 0.0 ? high : low) = middle;
  }
  return high;
}

}  // namespace

double largest_eigenvalue(const FieldAlgebra& algebra, Operator& matrix, InverseMass& inverse_mass,
                          double rough, bool apart, double floor) {
  // A P is self-adjoint in the product of P, so the Lanczos vectors are momenta.
  Field previous = algebra.allocate("dualdyn::lanczos_previous");
  Field current = algebra.allocate("dualdyn::lanczos_current");
  const Field velocity = algebra.allocate("dualdyn::lanczos_velocity");
  // A force from a random displacement is rich in the highest modes.
  algebra.set_random(0, velocity);
  matrix.add(1.0, velocity, current, {});

  const Index thorough_iterations = 1'000'000 / algebra.whole_size();
  const Index most_iterations = std::clamp<Index>(thorough_iterations, 100, 2000);
  const Index between_looks = apart ? 5 : 10;
  const Index least_iterations = apart ? 20 : 30;
  std::vector<double> diagonal;
  std::vector<double> beside;
  double estimate = 0.0;
  double previous_norm = 1.0;
  for (Index iteration = 1; iteration <= most_iterations; ++iteration) {
    inverse_mass.apply(current, velocity);
    const double norm = std::sqrt(std::max(0.0, algebra.dot(current, velocity)));
    if (iteration > 1 && norm <= 1e-10 * diagonal.back()) break;  // the space is exhausted

    algebra.scale(-norm / previous_norm, previous);
    const double energy = algebra.executor().total(
        [&](double* slot) { matrix.add(1.0 / norm, velocity, previous, {slot}); });
    const double quotient = energy / norm / norm;
    diagonal.push_back(quotient - floor);
    beside.push_back(norm);
    if (!(diagonal.back() > 0.0) || !std::isfinite(diagonal.back())) {
      if (iteration > 1 && std::isfinite(diagonal.back())) break;
      throw NumericalError(
          "the highest frequency is beyond the range of the scheme's precision; choose other "
          "units");
    }
    algebra.combine(-quotient / norm, current, 1.0, previous);
    std::swap(previous, current);
    previous_norm = norm;
    if (iteration % between_looks == 0) {
      const double before = std::exchange(estimate, largest_ritz_value(diagonal, beside));
      const double tolerance = std::max(rough, iteration < thorough_iterations ? 1e-13 : 1e-4);
      if (iteration >= least_iterations &&
          estimate - before <= (apart ? 0.5 : 1) * tolerance * estimate)
        break;
    }
  }
  return largest_ritz_value(diagonal, beside) + floor;
}

EigenvalueRange eigenvalue_range(const FieldAlgebra& algebra,
                                 const std::function<void(const Field&, const Field&)>& add,
                                 InverseMass& inverse_mass) {
  Field previous = algebra.allocate("dualdyn::lanczos_previous");
  Field current = algebra.allocate("dualdyn::lanczos_current");
  const Field velocity = algebra.allocate("dualdyn::lanczos_velocity");
  algebra.set_random(0, velocity);
  add(velocity, current);

  // A large model stops before this if its range is narrow, so that a wide margin costs little.
  constexpr Index large_iterations = 12;
  Index iterations = std::clamp<Index>(1'000'000 / algebra.whole_size(), large_iterations, 100);
  std::vector<double> diagonal;
  std::vector<double> negated;
  std::vector<double> beside;
  double bound = 0.0;
  double previous_norm = 1.0;
  EigenvalueRange range;
  // The ends of a dense spectrum are approached with the square of the iterations.
  const auto margin_after = [&](Index count) {
    const auto k = static_cast<double>(count);
    return (range.largest - range.least) * std::max(1 / k, 12 / (k * k));
  };
  for (Index iteration = 1; iteration <= iterations; ++iteration) {
    inverse_mass.apply(current, velocity);
    const double norm = std::sqrt(std::max(0.0, algebra.dot(current, velocity)));
    if (!std::isfinite(norm))
      throw NumericalError("the mass is beyond the range of double precision; choose other units");
    if (norm <= (iteration > 1 ? 1e-9 : 0.0)) break;  // the space is exhausted
    // With q = current / norm, the next vector is A P q - α q - β q⁻.
    algebra.scale(1 / norm, velocity);
    algebra.scale(-norm / previous_norm, previous);
    add(velocity, previous);
    diagonal.push_back(algebra.dot(velocity, previous));
    negated.push_back(-diagonal.back());
    beside.push_back(norm);
    bound = std::max(bound, std::abs(diagonal.back()) + (iteration > 1 ? norm : 0.0));
    algebra.combine(-diagonal.back() / norm, current, 1.0, previous);
    std::swap(previous, current);
    previous_norm = norm;
    range = {-largest_ritz_value(negated, beside, 3 * bound),
             largest_ritz_value(diagonal, beside, 3 * bound)};
    if (iterations == large_iterations && iteration >= 6 && margin_after(iteration) < 0.015) {
      iterations = iteration;
    }
  }
  const double margin = margin_after(iterations);
  return {std::min(0.0, range.least) - margin, std::max(0.0, range.largest) + margin};
}

}  // namespace dualdyn
