#include "end_masses.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include "bspline.hpp"
#include "quadrature.hpp"

namespace dualdyn {
namespace {

using Dense = Eigen::MatrixXd;

/// By degree, the frequency that the end's mode is given, in units of c / h. Without end masses it
/// is 18.5 at degree 7, and the highest frequency inside is π. A lower cap gives a longer step, and
/// a larger error near the end.
constexpr std::array<double, max_degree + 1> frequency_caps{0, 0, 0, 0, 5.5, 7, 8.5, 10, 12.5};

constexpr double shortest_resolved_wave = 2.2;  // in radians per element
constexpr double unresolved_share = 1e-5;  // the weight of all other splines beside those waves
constexpr int kept_polynomials = 3;        // j vanishes on 1, x and x²

/// The lower end of a knot vector, continued with equal elements so that nothing else disturbs it.
/// Its unit of length is the mean of the elements under the window.
struct End {
  End(const KnotVector& whole, Index window) : knots(continued(whole, window)) {
    const Rule rule = gauss_rule(knots.breaks(), knots.degree() + 3);
    const BasisTable table(knots, rule.points);
    points = Eigen::Map<const Eigen::VectorXd>(rule.points.data(), rule.size());
    Dense values = Dense::Zero(rule.size(), knots.size());
    Dense slopes = values;
    for (Index q = 0; q < rule.size(); ++q) {
      for (int a = 0; a < table.order; ++a) {
        values(q, table.first[q] + a) = table.value(q)[a];
        slopes(q, table.first[q] + a) = table.slope(q)[a];
      }
    }
    const auto weights =
        Eigen::Map<const Eigen::VectorXd>(rule.weights.data(), rule.size()).asDiagonal();
    const Dense tested = values.transpose() * weights;
    gram = tested * values;
    stiffness = Dense(slopes.transpose() * weights) * slopes;
    inverse_gram = gram.llt().solve(Dense::Identity(knots.size(), knots.size()));
    projection = inverse_gram * tested;
  }

  static double unit(const KnotVector& whole, Index window) {
    return (whole.knots()[window + whole.degree()] - whole.front()) / static_cast<double>(window);
  }

  static KnotVector continued(const KnotVector& whole, Index window) {
    const int degree = whole.degree();
    std::vector<double> knots;
    for (Index i = 0; i <= window + degree; ++i)
      knots.push_back((whole.knots()[i] - whole.front()) / unit(whole, window));
    const double length = knots.back() - knots[knots.size() - 2];
    for (int i = 0; i < 2 * degree + 2; ++i) knots.push_back(knots.back() + length);
    knots.insert(knots.end(), degree, knots.back());
    return {degree, knots};
  }

  KnotVector knots;
  Eigen::VectorXd points;
  Dense gram;
  Dense inverse_gram;
  Dense stiffness;
  Dense projection;  ///< from values at the points to coefficients
};

/// The F for which jᵀ F j is the mean square of j on resolved waves. A little of all other splines
/// is added, which keeps j from growing without bound on them.
Dense disturbance(const End& end) {
  constexpr Index count = 40;
  Dense waves(end.points.size(), 2 * count);
  for (Index k = 0; k < count; ++k) {
    const double wavenumber = shortest_resolved_wave * (static_cast<double>(k) + 0.5) / count;
    waves.col(2 * k) = (wavenumber * end.points).array().cos();
    waves.col(2 * k + 1) = (wavenumber * end.points).array().sin();
  }
  const Dense coefficients = end.projection * waves;
  return Dense(coefficients * coefficients.transpose()) / count +
         unresolved_share * end.inverse_gram;
}

/// Columns that span the vectors on the window which vanish on the kept polynomials.
Dense admissible_vectors(const End& end, Index window) {
  Dense powers(end.points.size(), kept_polynomials);
  for (int k = 0; k < kept_polynomials; ++k) powers.col(k) = end.points.array().pow(k);
  const Dense q = Dense(end.projection.topRows(window) * powers).householderQr().householderQ();
  return q.rightCols(window - kept_polynomials);
}

/// The j of the lower end; empty if it gets none.
std::vector<double> lower_end_mass(const KnotVector& knots) {
  const int degree = knots.degree();
  const double* spans = knots.knots().data() + degree;
  // The window has only simple knots, so it stops at the other end at the latest.
  Index window = 0;
  double shortest = HUGE_VAL;
  for (; window < 2 * degree + 2 && spans[window + 1] > spans[window]; ++window)
    shortest = std::min(shortest, spans[window + 1] - spans[window]);
  if (degree < 4 || window < degree + 2) return {};
  const End end(knots, window);

  // The far end is clamped smoothly, so that it has no outlier of its own.
  const Index size = end.knots.size() - degree;
  const Eigen::GeneralizedSelfAdjointEigenSolver<Dense> modes(
      end.stiffness.topLeftCorner(size, size), end.gram.topLeftCorner(size, size));
  const Eigen::VectorXd& squares = modes.eigenvalues();
  // One vector can lower only one mode, and not below the next.
  const double cap =
      std::max(std::pow(frequency_caps[degree] * End::unit(knots, window) / shortest, 2),
               1.2 * squares[size - 2]);
  if (squares[size - 1] < 1.1 * cap) return {};

  // The mode lies at the cap if jᵀ A j = 1 for A = (K / cap - G)⁻¹. Of those j, the one with the
  // least jᵀ F j is the top eigenvector of A against F.
  const Dense admissible = admissible_vectors(end, window);
  const Dense modal = admissible.transpose() * modes.eigenvectors().topRows(window);
  const Eigen::VectorXd factors = (squares.array() / cap - 1).inverse();
  const Eigen::GeneralizedSelfAdjointEigenSolver<Dense> best(
      Dense(modal * factors.asDiagonal()) * modal.transpose(),
      Dense(admissible.transpose() * disturbance(end).topLeftCorner(window, window)) * admissible);
  const Index top = admissible.cols() - 1;
  const double gain = best.eigenvalues()[top];
  // 1 / gain is jᵀ F j. Beyond this limit the end mass would do more harm than a short step.
  if (best.info() != Eigen::Success || !(gain > 1e3)) return {};
  const Eigen::VectorXd j =
      admissible * best.eigenvectors().col(top) * std::sqrt(End::unit(knots, window) / gain);
  return {j.data(), j.data() + window};
}

KnotVector reversed(const KnotVector& knots) {
  std::vector<double> mirrored(knots.knots().rbegin(), knots.knots().rend());
  for (double& knot : mirrored) knot = -knot;
  return {knots.degree(), mirrored};
}

}  // namespace

EndMasses find_end_masses(const KnotVector& knots) {
  return {lower_end_mass(knots), lower_end_mass(reversed(knots))};
}

BandMatrix with_end_masses(const BandMatrix& gram, const EndMasses& masses) {
  BandMatrix sum(gram.size(), 2 * gram.reach() + 1);
  for (Index row = 0; row < gram.size(); ++row) {
    for (Index column = gram.begin(row); column < gram.end(row); ++column)
      sum.at(row, column) = gram(row, column);
  }
  for (const bool upper : {false, true}) {
    const std::vector<double>& j = masses[upper ? 1 : 0];
    const auto place = [&](std::size_t i) {
      return upper ? gram.size() - 1 - static_cast<Index>(i) : static_cast<Index>(i);
    };
    for (std::size_t a = 0; a < j.size(); ++a) {
      for (std::size_t b = 0; b < j.size(); ++b) sum.at(place(a), place(b)) += j[a] * j[b];
    }
  }
  return sum;
}

}  // namespace dualdyn
