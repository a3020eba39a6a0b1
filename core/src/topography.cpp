#include "topography.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "space.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

constexpr double most_top_points = 4e6;

/// Fits a spline to samples by least squares, but through the first and the last, so that
/// neighbouring cells agree on their common edge.
class LineFit {
 public:
  /// Beyond the dimension.
  LineFit() = default;

  explicit LineFit(const KnotVector& knots)
      : rule_(gauss_rule(knots)), gram_(gram_matrix(knots, rule_)) {
    rule_.points.insert(rule_.points.begin(), knots.front());
    rule_.weights.insert(rule_.weights.begin(), 0.0);
    rule_.points.push_back(knots.back());
    rule_.weights.push_back(0.0);
    table_ = BasisTable(knots, rule_.points);
    BandMatrix inner = gram_;
    for (const Index end : {Index{0}, gram_.size() - 1}) {
      for (Index i = gram_.begin(end); i < gram_.end(end); ++i)
        inner.at(i, end) = inner.at(end, i) = i == end ? 1.0 : 0.0;
    }
    factors_ = BandFactors(inner);
  }

  const std::vector<double>& points() const { return rule_.points; }
  const BasisTable& table() const { return table_; }
  Index size() const { return gram_.size(); }

  /// The samples and the coefficients are so many numbers apart.
  void fit(const double* samples, Index stride, double* coefficients, Index pitch) const {
    const Index last = size() - 1;
    const std::array ends{samples[0], samples[(rule_.size() - 1) * stride]};
    for (Index i = 0; i <= last; ++i)
      coefficients[i * pitch] = -gram_(i, 0) * ends[0] - gram_(i, last) * ends[1];
    for (Index q = 0; q < rule_.size(); ++q) {
      for (int a = 0; a < table_.order; ++a)
        coefficients[(table_.first[q] + a) * pitch] +=
            rule_.weights[q] * table_.value(q)[a] * samples[q * stride];
    }
    coefficients[0] = ends[0];
    coefficients[last * pitch] = ends[1];
    if (last > 0) factors_.solve(coefficients, pitch, 1, 0);
  }

 private:
  Rule rule_{{0.0}, {0.0}};
  BandMatrix gram_;
  BasisTable table_;
  BandFactors factors_;
};

/// The heights over one cell.
class CellTop {
 public:
  CellTop(const Patch& cell, const std::vector<KnotVector>& knots, const Function& height)
      : cell_(cell.control_points()), up_(cell.dimension() - 1) {
    for (int d = 0; d < up_; ++d) lines_[d] = LineFit(knots[d]);
    size_ = {lines_[0].table().size(), lines_[1].table().size(), 1};
    for_each_index(whole(size_), [&](const Index3& at) {
      const double value = height(position(at));
      if (!(value > cell_.low[up_] && std::isfinite(value))) {
        throw InputError(message(
            "is ", value, " at ", describe(position(at), up_),
            ", but must be finite and above the bottom of the uppermost cells, ", cell_.low[up_]));
      }
      samples_.push_back(value);
    });
  }

  /// With the first direction fastest.
  std::vector<double> coefficients() const {
    // Round-off must not make a flat top curved.
    std::vector<double> relative = samples_;
    for (double& sample : relative) sample -= samples_.front();
    const Index count = lines_[0].size();
    std::vector<double> rows(count * size_[1]);
    for (Index j = 0; j < size_[1]; ++j)
      lines_[0].fit(&relative[j * size_[0]], 1, &rows[j * count], 1);
    std::vector<double> fitted(count * lines_[1].size());
    for (Index i = 0; i < count; ++i) lines_[1].fit(&rows[i], count, &fitted[i], count);
    for (double& coefficient : fitted) coefficient += samples_.front();
    return fitted;
  }

  /// Widens the range of the heights, and the misfit.
  void compare(const std::vector<double>& coefficients, std::array<double, 2>& range,
               TerrainFit& fit) const {
    const BasisTables tables{lines_[0].table(), lines_[1].table(), BasisTable()};
    GridSpline spline(tables, whole(size_), [&](const Index3& at) {
      return Quad{coefficients[at[0] + lines_[0].size() * at[1]]};
    });
    for_each_index(whole(size_), [&](const Index3& at) {
      const double given = samples_[flatten(at, size_)];
      range = {std::min(range[0], given), std::max(range[1], given)};
      const double misfit = std::abs(spline(at).value[0] - given);
      if (misfit > fit.misfit) fit = {0.0, misfit, position(at)};
    });
  }

 private:
  Point position(const Index3& at) const {
    Point found = cell_.high;
    for (int d = 0; d < up_; ++d) {
      const double share = lines_[d].points()[at[d]];
      found[d] = (1 - share) * cell_.low[d] + share * cell_.high[d];
    }
    return found;
  }

  Extent cell_;
  int up_;
  std::array<LineFit, 2> lines_;
  Index3 size_{};
  std::vector<double> samples_;
};

void check_size(const Model& model, int up) {
  double points = 0.0;
  for (int i = 0; i < static_cast<int>(model.patches.size()); ++i)
    points +=
        refined_counts(model, i, 0).points * (up == 2 ? refined_counts(model, i, 1).points : 1.0);
  if (points > most_top_points) {
    throw InputError(message("would need ", points,
                             " control points in the cells' upper sides, but the limit is ",
                             most_top_points, "; use larger elements"));
  }
}

}  // namespace

TerrainFit shape_top(const Function& height, std::optional<double> element_size, Model& model) {
  const int up = model.patches.front().dimension() - 1;
  check_size(model, up);
  const Extent last(model.patches.back().control_points());
  const auto is_uppermost = [&](const Patch& cell) {
    return cell.control_points().front()[up] == last.low[up];
  };
  TerrainFit fit;
  std::array<double, 2> range{HUGE_VAL, -HUGE_VAL};
  std::vector<Patch> patches;
  std::vector<std::array<std::vector<Index>, 3>> parts;
  for (const Patch& cell : model.patches) {
    const auto number = static_cast<int>(patches.size());
    std::vector<KnotVector> knots = refined_knots(model, number);
    knots[up] = cell.knots()[up];
    std::vector<Point> points = cell.refined(knots).control_points();
    points.front() = cell.control_points().front();  // without round-off, since it names the cell
    if (is_uppermost(cell)) {
      const CellTop top(cell, knots, height);
      const std::vector<double> heights = top.coefficients();
      for (std::size_t i = 0; i < heights.size(); ++i) points[heights.size() + i][up] = heights[i];
      top.compare(heights, range, fit);
    }
    parts.emplace_back()[up] = span_parts(model, number, up);
    for (int d = 0; d < up; ++d) parts.back()[d].assign(knots[d].breaks().size() - 1, 1);
    patches.emplace_back(knots, points);
  }
  for (std::size_t i = 0; i < parts.size() && element_size; ++i) {
    const double count = std::ceil((range[1] - last.low[up]) / *element_size * (1 - 1e-9));
    if (is_uppermost(model.patches[i])) parts[i][up] = {static_cast<Index>(std::min(count, 1e15))};
  }
  model.patches = std::move(patches);
  model.refinement.span_parts = std::move(parts);
  fit.relief = range[1] - range[0];
  return fit;
}

}  // namespace dualdyn
