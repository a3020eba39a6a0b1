#include "spline_gauss.hpp"

#include <algorithm>
#include <limits>

#include <Eigen/LU>

#include "bspline.hpp"

namespace dualdyn {
namespace {

/// The equations Σ_q w_q N_i(x_q) / ∫N_i = 1 in the unknowns (x_0, w_0, x_1, w_1, ...).
///
/// A space of odd dimension leaves a family of rules. One more equation picks the member whose
/// points are centred among the Greville points, which unlike an added knot keeps mirror symmetry.
class MomentEquations {
 public:
  MomentEquations(const std::vector<double>& knots, int degree)
      : knots_(knots),
        degree_(degree),
        integrals_(bspline_integrals(knots, degree)),
        greville_(greville_points(knots, degree)),
        functions_(static_cast<Index>(integrals_.size())),
        points_((functions_ + 1) / 2) {}

  /// Points spread evenly among the Greville points.
  Eigen::VectorXd guess() const {
    const double share = static_cast<double>(functions_) / static_cast<double>(points_);
    Eigen::VectorXd unknowns(2 * points_);
    for (Index q = 0; q < points_; ++q) {
      const double rank = (static_cast<double>(q) + 0.5) * share - 0.5;
      const auto left = static_cast<Index>(rank);
      const double along = rank - static_cast<double>(left);
      unknowns[2 * q] = (1 - along) * greville_[left] + along * greville_[left + 1];
      unknowns[2 * q + 1] = share * ((1 - along) * integrals_[left] + along * integrals_[left + 1]);
    }
    return unknowns;
  }

  bool admissible(const Eigen::VectorXd& unknowns) const {
    double previous = knots_.front();
    for (Index q = 0; q < points_; ++q) {
      if (!(unknowns[2 * q] > previous && unknowns[2 * q + 1] > 0.0)) return false;
      previous = unknowns[2 * q];
    }
    return previous < knots_.back();
  }

  /// What round-off in the points leaves of the residual.
  double noise() const {
    const double shortest = *std::min_element(integrals_.begin(), integrals_.end());
    return 4 * std::numeric_limits<double>::epsilon() * (knots_.back() - knots_.front()) / shortest;
  }

  Eigen::VectorXd residual(const Eigen::VectorXd& unknowns, Eigen::MatrixXd& jacobian) const {
    Eigen::VectorXd result = Eigen::VectorXd::Constant(2 * points_, -1.0);
    jacobian.setZero(2 * points_, 2 * points_);
    std::vector<double> values(degree_ + 1);
    std::vector<double> slopes(degree_ + 1);
    for (Index q = 0; q < points_; ++q) {
      const double x = unknowns[2 * q];
      const double weight = unknowns[2 * q + 1];
      const Index first = first_bspline(knots_, degree_, x);
      evaluate_bsplines(knots_, degree_, first, x, values.data(), slopes.data());
      for (int j = 0; j <= degree_; ++j) {
        const double integral = integrals_[first + j];
        result[first + j] += weight * values[j] / integral;
        jacobian(first + j, 2 * q) = weight * slopes[j] / integral;
        jacobian(first + j, 2 * q + 1) = values[j] / integral;
      }
      if (functions_ % 2 == 1) {
        const Index left =
            std::upper_bound(greville_.begin() + 1, greville_.end() - 1, x) - greville_.begin() - 1;
        const double gap = greville_[left + 1] - greville_[left];
        const double centre = static_cast<double>(points_ * (functions_ - 1)) / 2;
        result[functions_] += (static_cast<double>(left) + (x - greville_[left]) / gap) / centre;
        jacobian(functions_, 2 * q) = 1 / (gap * centre);
      }
    }
    return result;
  }

 private:
  std::vector<double> knots_;
  int degree_;
  std::vector<double> integrals_;
  std::vector<double> greville_;
  Index functions_;
  Index points_;
};

/// Newton's method on residual = target. It ends with one step beyond the tolerance.
bool solve(const MomentEquations& equations, const Eigen::VectorXd& target, double tolerance,
           Eigen::VectorXd& unknowns) {
  Eigen::MatrixXd jacobian;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const Eigen::VectorXd error = equations.residual(unknowns, jacobian) - target;
    unknowns -= jacobian.partialPivLu().solve(error);
    if (!equations.admissible(unknowns)) return false;
    if (error.lpNorm<Eigen::Infinity>() <= tolerance) return true;
  }
  return false;
}

}  // namespace

std::optional<Rule> spline_gauss_rule(const std::vector<double>& knots, int degree) {
  const MomentEquations equations(knots, degree);
  Eigen::VectorXd unknowns = equations.guess();
  Eigen::MatrixXd jacobian;
  const Eigen::VectorXd start = equations.residual(unknowns, jacobian);

  // Continuation: the residual of the guess is taken away in stages, shorter where Newton fails.
  double remaining = 1.0;
  double stride = 0.25;
  for (int stage = 0; remaining > 0.0; ++stage) {
    if (stage == 200 || stride < 1e-6) return std::nullopt;
    const double next = std::max(0.0, remaining - stride);
    const double tolerance = equations.noise() + (next > 0.0 ? 1e-3 : 1e-13);
    Eigen::VectorXd trial = unknowns;
    if (solve(equations, next * start, tolerance, trial)) {
      unknowns = trial;
      remaining = next;
      stride *= 2;
    } else {
      stride = (remaining - next) / 4;
    }
  }
  Rule rule;
  for (Index q = 0; q < unknowns.size(); q += 2) {
    rule.points.push_back(unknowns[q]);
    rule.weights.push_back(unknowns[q + 1]);
  }
  return rule;
}

}  // namespace dualdyn
