#include "rule_tuning.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/Cholesky>

#include "bspline.hpp"

namespace dualdyn {
namespace {

/// The functions whose integrals the rule should get right. Each is scaled by the harm that its
/// error does. Lengths are in elements, and a point stands for itself and its mirror image.
class WaveIntegrands {
 public:
  explicit WaveIntegrands(const KnotVector& knots)
      : knots_(knots), elements_(static_cast<double>(knots.size() - knots.degree())) {
    // A false force f displaces a bar on springs by (K + G)⁻¹ f. With G = Uᵀ U, the L2 norm of that
    // is the length of U (K + G)⁻¹ f.
    const Rule exact = gauss_rule(knots);
    const Eigen::MatrixXd gram = elements_ * dense(gram_matrix(knots, exact));
    const Eigen::MatrixXd stiffness = dense(gram_matrix(knots, exact, true, true)) / elements_;
    const Eigen::MatrixXd lower = gram.llt().matrixL();
    response_ = Eigen::MatrixXd(stiffness + gram).llt().solve(lower).transpose();
  }

  double elements() const { return elements_; }
  Index polynomials() const { return knots_.degree() + 1; }

  /// The polynomials come last.
  Eigen::VectorXd operator()(double x) const {
    const Index forces = 4 * waves * knots_.size();
    const auto smooth = static_cast<Index>(elements_);
    Eigen::VectorXd all = Eigen::VectorXd::Zero(forces + smooth + polynomials());
    add_forces(x, all.data());
    add_forces(elements_ - x, all.data());
    // An error in the product of two resolved waves changes a frequency, so it grows with time.
    for (Index k = 0; k < smooth; ++k) {
      const double wavenumber = 2 * shortest_wave * static_cast<double>(k) / (elements_ - 1);
      all[forces + k] = heavy / std::sqrt(elements_) * std::cos(wavenumber * (x - elements_ / 2));
    }
    // Chebyshev's even polynomials. Symmetry sees to the odd ones.
    const double angle = std::acos(2 * x / elements_ - 1);
    for (Index k = 0; k < polynomials(); ++k)
      all[forces + smooth + k] = heavy * std::cos(2 * static_cast<double>(k) * angle);
    return all;
  }

 private:
  static constexpr Index waves = 5;
  static constexpr double shortest_wave = 2.0;  // in radians per element
  static constexpr double heavy = 60.0;

  static Eigen::MatrixXd dense(const BandMatrix& band) {
    return Eigen::MatrixXd::NullaryExpr(band.size(), band.size(),
                                        [&](Index row, Index column) { return band(row, column); });
  }

  /// The response to each wave's inertia and stress at a point.
  void add_forces(double x, double* sums) const {
    const BasisTable basis(knots_, {x / elements_});
    Eigen::VectorXd to_inertia = Eigen::VectorXd::Zero(knots_.size());
    Eigen::VectorXd to_stress = to_inertia;
    for (int a = 0; a < basis.order; ++a) {
      to_inertia += basis.value(0)[a] * response_.col(basis.first[0] + a);
      to_stress += basis.slope(0)[a] / elements_ * response_.col(basis.first[0] + a);
    }
    Eigen::Map<Eigen::MatrixXd> columns(sums, knots_.size(), 4 * waves);
    for (Index k = 0; k < waves; ++k) {
      const double phase = shortest_wave * (static_cast<double>(k) + 0.5) / waves * x;
      columns.col(4 * k) += std::cos(phase) * to_inertia;
      columns.col(4 * k + 1) += std::sin(phase) * to_inertia;
      columns.col(4 * k + 2) += std::cos(phase) * to_stress;
      columns.col(4 * k + 3) += std::sin(phase) * to_stress;
    }
  }

  const KnotVector& knots_;
  double elements_;
  Eigen::MatrixXd response_;
};

/// The s that makes |A s + r|² + |damping (s + drift)|² least.
Eigen::VectorXd least_squares_step(const Eigen::MatrixXd& a, const Eigen::VectorXd& r,
                                   double damping, const Eigen::VectorXd& drift) {
  Eigen::MatrixXd normal = a.transpose() * a;
  normal.diagonal().array() += damping * damping;
  return -normal.llt().solve(a.transpose() * r + damping * damping * drift);
}

}  // namespace

Rule tuned_for_waves(const KnotVector& knots, const Rule& rule) {
  const WaveIntegrands integrands(knots);
  const double n = integrands.elements();
  const Index pairs = rule.size() / 2;
  const Index moved = std::min<Index>(pairs, 24);
  Eigen::VectorXd x = n * Eigen::Map<const Eigen::VectorXd>(rule.points.data(), pairs);
  Eigen::VectorXd w = n * Eigen::Map<const Eigen::VectorXd>(rule.weights.data(), pairs);

  // The error of the points that stay. The middle one is its own mirror image.
  const auto lower_half = [&](const Rule& own, Index begin) {
    const double middle = own.size() % 2 == 1 ? own.weights[own.size() / 2] / 2 : 0.0;
    Eigen::VectorXd sum = n * middle * integrands(n / 2);
    for (Index q = begin; q < own.size() / 2; ++q)
      sum += n * own.weights[q] * integrands(n * own.points[q]);
    return sum;
  };
  const Eigen::VectorXd rest =
      lower_half(rule, moved) - lower_half(gauss_rule(knots.breaks(), knots.degree() + 3), 0);

  // Gauss and Newton's method, in changes that are relative to the first weights. It is damped in
  // proportion to the first error, or it would spoil the short waves to gain on the long ones.
  const Eigen::VectorXd scale = w;
  const double damping = 1.4e-3 * std::pow(3.0, max_degree - knots.degree());
  Eigen::VectorXd drift = Eigen::VectorXd::Zero(2 * moved);
  Eigen::MatrixXd jacobian(rest.size(), 2 * moved);
  for (int iteration = 0; iteration < 4; ++iteration) {
    Eigen::VectorXd error = rest;
    for (Index q = 0; q < moved; ++q) {
      const double shift = 1e-4 * scale[q];
      const Eigen::VectorXd here = integrands(x[q]);
      error += w[q] * here;
      jacobian.col(q) = scale[q] * here;
      jacobian.col(moved + q) =
          scale[q] * w[q] / (2 * shift) * (integrands(x[q] + shift) - integrands(x[q] - shift));
    }
    const Eigen::VectorXd step = least_squares_step(jacobian, error, damping, drift);
    drift += step;
    w.head(moved) += step.head(moved).cwiseProduct(scale.head(moved));
    x.head(moved) += step.tail(moved).cwiseProduct(scale.head(moved));
  }

  // The least change of all weights that makes the polynomials exact.
  const Index count = integrands.polynomials();
  Eigen::VectorXd error = rest.tail(count);
  Eigen::MatrixXd moments(count, pairs);
  for (Index q = 0; q < pairs; ++q) {
    moments.col(q) = w[q] * integrands(x[q]).tail(count);
    if (q < moved) error += moments.col(q);
  }
  const Eigen::VectorXd factors = Eigen::MatrixXd(moments * moments.transpose()).llt().solve(error);

  Rule tuned = rule;
  for (Index q = 0; q < pairs; ++q) {
    const Index mirror = rule.size() - 1 - q;
    tuned.points[q] = x[q] / n;
    tuned.points[mirror] = 1 - x[q] / n;
    tuned.weights[q] = tuned.weights[mirror] = w[q] / n * (1 - moments.col(q).dot(factors));
  }
  return tuned;
}

}  // namespace dualdyn
