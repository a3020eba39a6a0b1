#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "geometry.hpp"
#include "message.hpp"
#include "patch_search.hpp"

namespace dualdyn {
namespace {

// Where det J is meant to vanish, the digits that files keep leave it this far off, relatively.
constexpr double zero_tolerance = 1e-6;

/// Compass search for a nearby minimum of sign · det J.
Candidate descend(const Patch& patch, double sign, Candidate best, double step) {
  for (int round = 0; round < 60 && step > 1e-7; ++round) {
    const double before = best.cost;
    for (int move = 0; move < 2 * patch.dimension(); ++move) {
      Point trial = best.parameter;
      trial[move / 2] = std::clamp(trial[move / 2] + (move % 2 == 0 ? step : -step), 0.0, 1.0);
      best = std::min(best, Candidate{sign * map_point(patch, trial).determinant, trial});
    }
    if (best.cost == before) step /= 2;
  }
  return best;
}

/// The area element of a surface in space has no sign, but at a fold its normal turns round within
/// a span.
void check_surface_folds(const Patch& patch, const std::array<std::vector<double>, 3>& points,
                         double largest_area) {
  const BasisTables tables = tabulate(patch.knots(), points);
  const Box all = whole({tables[0].size(), tables[1].size(), 1});
  GridMap map(patch, tables, all);
  std::vector<Point> normals;
  for_each_index(all, [&](const Index3& at) {
    const MappedPoint point = map(at);
    const bool vanishes = point.determinant < zero_tolerance * largest_area;
    normals.push_back(vanishes ? Point{} : unit(point.adjugate[2]));
    for (int d = 0; d < 2; ++d) {
      // The sample on the fold itself may have no normal.
      for (Index back = 1; back <= std::min<Index>(2, at[d]); ++back) {
        const Point& before = normals[all.offset(at) - back * strides(all.size())[d]];
        if (tables[d].first[at[d] - back] != tables[d].first[at[d]]) break;
        if (before == Point{}) continue;
        if (dot(before, normals.back()) > -0.9) break;
        throw InputError("geometry", "the surface folds over; check the control points near " +
                                         describe(point.position, 3));
      }
    }
  });
}

}  // namespace

double orientation(const Patch& patch) {
  const int dimension = patch.dimension();
  int degree = 1;
  for (const KnotVector& knots : patch.knots()) degree = std::max(degree, knots.degree());
  const bool affine = is_affine(patch);
  // A net as large as a terrain's has many samples in its spans alone.
  const bool is_large = patch.control_points().size() > 10'000;
  const auto points = sample_points(patch, affine ? 1 : degree + 1,
                                    affine || is_large ? 1
                                    : dimension == 3   ? 24
                                                       : 96);

  const Candidate largest = best_samples(patch, points, 1, [](const MappedPoint& point) {
                              return -std::abs(point.determinant);
                            }).front();
  const MappedPoint extreme = map_point(patch, largest.parameter);
  // |det J|^(dimension - 1) is the determinant of the adjugate, which its rows' lengths bound.
  double bound = 1.0;
  for (int a = 0; a < dimension; ++a) bound *= norm(extreme.adjugate[a]);
  if (!std::isfinite(largest.cost) || !(largest.cost < 0.0) ||
      std::pow(-largest.cost, dimension - 1) < 1e-20 * bound) {
    throw InputError("geometry", "det J is zero or not finite throughout: the patch has no volume");
  }

  // A fold can hide between the samples, so the lowest are followed downhill.
  const double sign = extreme.determinant > 0.0 ? 1.0 : -1.0;
  if (is_in_space(patch)) check_surface_folds(patch, points, -largest.cost);
  if (affine || is_in_space(patch)) return sign;
  const auto signed_determinant = [&](const MappedPoint& point) {
    return sign * point.determinant;
  };
  for (const Candidate& start : best_samples(patch, points, 12, signed_determinant)) {
    const Candidate least = descend(patch, sign, start, 1.0 / 64);
    if (least.cost < zero_tolerance * largest.cost) {
      throw InputError(
          "geometry",
          message("det J changes sign, so the patch folds over: it is ", extreme.determinant,
                  " at the parameter ", describe(largest.parameter, dimension), " but ",
                  sign * least.cost, " at ", describe(least.parameter, dimension),
                  "; check the control points near ",
                  describe(patch.position(least.parameter), dimension)));
    }
  }
  return sign;
}

std::vector<double> orientations(const std::vector<Patch>& patches) {
  std::vector<double> signs;
  try {
    for (const Patch& patch : patches) signs.push_back(orientation(patch));
  } catch (const InputError& error) {
    if (patches.size() == 1) throw;
    throw InputError(error.key(), message("patch ", signs.size(), ": ", error.reason()));
  }
  return signs;
}

}  // namespace dualdyn
