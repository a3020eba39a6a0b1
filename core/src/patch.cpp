#include <dualdyn/patch.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include <dualdyn/error.hpp>

#include "geometry.hpp"
#include "message.hpp"
#include "refinement.hpp"

namespace dualdyn {
namespace {

void check_dimension(std::size_t dimension) {
  if (dimension < 1 || dimension > 3) {
    throw InputError(message("a patch has 1 to 3 directions, not ", dimension));
  }
}

void check_control_points(const std::vector<Point>& points, int dimension) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int d = 0; d < 3; ++d) {
      if (!std::isfinite(points[i][d])) {
        throw InputError(message("control point ", i + 1, " is not finite"));
      }
      if (dimension == 1 && d > 0 && points[i][d] != 0.0) {
        throw InputError(
            message("control point ", i + 1, " leaves the x axis; curved bars are not supported"));
      }
    }
  }
}

void check_weights(const std::vector<double>& weights, std::size_t expected) {
  if (!weights.empty() && weights.size() != expected) {
    throw InputError(message("expected ", expected, " weights, found ", weights.size()));
  }
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (!(weights[i] > 0.0) || !std::isfinite(weights[i])) {
      throw InputError(message("weight ", i + 1, " is ", weights[i], "; weights must be positive"));
    }
  }
}

}  // namespace

Patch::Patch(std::vector<KnotVector> knots, std::vector<Point> control_points,
             std::vector<double> weights)
    : knots_(std::move(knots)),
      control_points_(std::move(control_points)),
      weights_(std::move(weights)),
      space_dimension_(dimension()) {
  check_dimension(knots_.size());
  const auto expected = static_cast<std::size_t>(product(basis_size(knots_)));
  if (control_points_.size() != expected) {
    throw InputError(
        message("expected ", expected, " control points, found ", control_points_.size()));
  }
  check_weights(weights_, expected);
  check_control_points(control_points_, dimension());
  const auto leaves_plane = [](const Point& point) { return point[2] != 0.0; };
  if (std::any_of(control_points_.begin(), control_points_.end(), leaves_plane))
    space_dimension_ = 3;
  if (std::adjacent_find(weights_.begin(), weights_.end(), std::not_equal_to<>()) ==
      weights_.end()) {
    weights_.clear();
  }
}

Patch Patch::box(const std::vector<double>& lengths) {
  check_dimension(lengths.size());
  std::vector<Point> corners(std::size_t{1} << lengths.size(), Point{});
  for (std::size_t d = 0; d < lengths.size(); ++d) {
    if (!(lengths[d] > 0.0) || !std::isfinite(lengths[d])) {
      throw InputError(message("the lengths of a box must be positive, not ", lengths[d]));
    }
    for (std::size_t corner = 0; corner < corners.size(); ++corner) {
      if (((corner >> d) & 1U) != 0) corners[corner][d] = lengths[d];
    }
  }
  return {std::vector<KnotVector>(lengths.size(), KnotVector::uniform(1, 1)), std::move(corners)};
}

Point Patch::position(const Point& parameter) const {
  return map_point(*this, parameter).position;
}

Patch Patch::scaled(double factor) const {
  if (!(factor > 0.0) || !std::isfinite(factor)) {
    throw InputError(message("the scale must be positive, not ", factor));
  }
  std::vector<Point> points = control_points_;
  for (Point& point : points) {
    for (double& coordinate : point) coordinate *= factor;
  }
  return {knots_, std::move(points), weights_};
}

Patch Patch::refined(const std::vector<KnotVector>& knots) const {
  if (knots.size() != knots_.size())
    throw InputError(message("expected ", knots_.size(), " knot vectors, found ", knots.size()));
  ControlNet net = refine_net(*this, knots, whole(basis_size(knots)));
  return {knots, std::move(net.points), std::move(net.weights)};
}

}  // namespace dualdyn
