#pragma once

#include "runtime/executor.hpp"
#include "shells/shell_kinematics.hpp"

// At each point of a hinge, every leaf has turned about the edge by some angle beyond the mean of
// all. That angle is spread over the leaf's first element as a curvature, and a spring holds it
// too. The force is the derivative of the energy that this gives.

namespace dualdyn {

/// A leaf at a point of its hinge. Its tangents run along the hinge and across it.
struct LeafPoint {
  Vector3<double> tangents[2];  ///< at rest; the first one is the same way round in all leaves
  Vector3<double> normal;       ///< their unit cross product
  Vector3<double> edge;         ///< the first one as a unit vector
  double cosine;                ///< of the angle at rest from the first leaf's normal to this one
  double sine;
  double spring;
  double share;  ///< of the mean; 0 if it is clamped

  // These ranges are empty unless this rank has the point.
  Index shapes[2];
  Index lifts[2];
};

/// A function that has a slope at a leaf's point. `index` is its control point, or in the list of
/// a control point the leaf's point.
struct LeafShape {
  Index index;
  double slopes[2];
};

/// A quadrature point in a leaf's first element.
struct LeafLift {
  Index curvature;  ///< among the lifts
  Index moment;
  double factor;  ///< the curvature per angle
};

/// What the stages hand on of a leaf's point.
struct LeafState {
  Vector3<double> forces[2];  ///< the factors of its tangents' variations, for a unit torque
  Vector3<double> edge;
  double angle;
  double torque;
};

template <bool Linear>
struct HingeKernel {
  static constexpr Index per_task = 64;
  using Vector = Vector3<double>;

  /// Ranks add up their `shared` numbers after the first and the third. One rank alone takes each
  /// pair in one launch.
  enum Stage { find_normals = 1, lift = 2, find_torques = 4, balance = 8, collect = 16 };

  Span<const Index> first_leaves;  ///< per point of a hinge, and the end
  Span<const LeafPoint> leaves;
  Span<const LeafShape> shapes;
  Span<const LeafLift> leaf_lifts;
  Span<const Index> control_points;
  Span<const Index> first_sources;  ///< per control point, and the end
  Span<const LeafShape> sources;
  Span<LeafState> states;
  Span<double> lifts;
  Span<double> normal_changes;  ///< per point: `most_leaves` vectors
  Span<double> torques;         ///< per point: the sum over its leaves
  int most_leaves = 0;
  Index field_points = 0;

  int stages = 0;
  Index count = 0;
  Span<const double> in{};
  Span<double> out{};
  double scale = 0.0;
  double* energies = nullptr;

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const Index first = task * per_task;
    const auto own = static_cast<int>(smaller(count - first, +per_task));
    double energy = 0.0;
    team.for_each(own, [&](Index i) {
      if ((stages & find_normals) != 0) find_normals_at(first + i);
      if ((stages & lift) != 0) lift_at(first + i);
      if ((stages & find_torques) != 0) energy += find_torques_at(first + i);
      if ((stages & balance) != 0) balance_at(first + i);
      if ((stages & collect) != 0) collect_at(first + i);
    });
    if (energies == nullptr) return;
    energy = team.sum(energy);
    if (team.leads()) energies[task] = energy;
  }

  KOKKOS_FORCEINLINE_FUNCTION static bool is_here(const LeafPoint& leaf) {
    return leaf.shapes[1] > leaf.shapes[0];
  }
  KOKKOS_FORCEINLINE_FUNCTION Vector normal_change(Index point, Index leaf) const {
    const double* own = &normal_changes(3 * (point * most_leaves + leaf));
    return {{own[0], own[1], own[2]}};
  }

  KOKKOS_FUNCTION void find_normals_at(Index point) const {
    for (Index k = 0; k < most_leaves; ++k) {
      const Index number = first_leaves(point) + k;
      Vector change{};
      if (number < first_leaves(point + 1) && is_here(leaves(number))) change = turn_leaf(number);
      for (int c = 0; c < 3; ++c) normal_changes(3 * (point * most_leaves + k) + c) = change.at[c];
    }
  }

  /// Returns the change of its normal.
  KOKKOS_FORCEINLINE_FUNCTION Vector turn_leaf(Index number) const {
    const LeafPoint& leaf = leaves(number);
    Vector slopes[2] = {};
    for (Index k = leaf.shapes[0]; k < leaf.shapes[1]; ++k) {
      const LeafShape& shape = shapes(k);
      const Vector u{
          {in(shape.index), in(field_points + shape.index), in(2 * field_points + shape.index)}};
      slopes[0] = slopes[0].plus(shape.slopes[0], u);
      slopes[1] = slopes[1].plus(shape.slopes[1], u);
    }
    TangentPlane<Linear, double> plane;
    plane.find(leaf.tangents[0], leaf.tangents[1], slopes[0], slopes[1]);
    LeafState& state = states(number);
    const Vector& along = plane.tangents[0];
    const double per_length = 1 / sqrt(along.dot(along));
    state.edge = Linear ? leaf.edge : along * per_length;
    state.forces[0] = state.forces[1] = {};
    if (leaf.share > 0.0) {
      // It turns by δ normal · (t × normal), for the unit tangent t.
      plane.test_normal(state.edge.cross(plane.normal), state.forces[0], state.forces[1]);
      return plane.normal_change;
    }
    // A clamp follows its edge by the shortest rotation. The angle is the part of the normal along
    // the clamp's direction across the edge.
    Vector across = leaf.edge.cross(leaf.normal);
    if constexpr (!Linear) {
      const double per_sum = 1 / larger(1 + leaf.edge.dot(state.edge), 1e-12);
      across = across.plus(-across.dot(slopes[0]) * per_length * per_sum, leaf.edge);
      state.forces[0] = across.plus(-across.dot(state.edge), state.edge) *
                        (-plane.normal_change.dot(leaf.edge) * per_sum * per_length);
    }
    plane.test_normal(across, state.forces[0], state.forces[1]);
    state.angle = across.dot(plane.normal_change);
    return plane.normal_change;
  }

  /// How far the angle from the first leaf to another has grown. Both normals are normal to the
  /// edge, whose unit `tangent` is as it is now.
  KOKKOS_FORCEINLINE_FUNCTION double angle_between(Index point, Index other, const Vector& tangent,
                                                   const Vector& rest_tangent) const {
    const LeafPoint& a = leaves(first_leaves(point));
    const LeafPoint& b = leaves(first_leaves(point) + other);
    const Vector of_a = normal_change(point, 0);
    const Vector of_b = normal_change(point, other);
    const Vector now = Linear ? b.normal : b.normal + of_b;
    const Vector swing = tangent.plus(-1.0, rest_tangent);
    const double of_sine =
        tangent.dot(of_a.cross(now, a.normal.cross(of_b))) - 0.5 * b.sine * swing.dot(swing);
    const double of_cosine = of_a.dot(now, a.normal.dot(of_b));
    const double sine = b.cosine * of_sine - b.sine * of_cosine;
    if constexpr (Linear) return sine;
    const double square = sine * sine;
    const double cosine = 1 + b.cosine * of_cosine + b.sine * of_sine;
    return square < 1e-6 && cosine > 0.0 ? sine * (1 + square * (1.0 / 6 + square * 0.075))
                                         : atan2(sine, cosine);
  }

  KOKKOS_FUNCTION void lift_at(Index point) const {
    const Index first = first_leaves(point);
    const Index end = first_leaves(point + 1);
    double mean = 0.0;
    if (end - first > 1) {
      Index here = first;
      while (!is_here(leaves(here))) ++here;
      const Vector rest_tangent = leaves(here).edge;
      const Vector tangent = states(here).edge;
      states(first).angle = 0.0;
      for (Index k = first + 1; k < end; ++k) {
        states(k).angle = angle_between(point, k - first, tangent, rest_tangent);
        mean += leaves(k).share * states(k).angle;
      }
    }
    for (Index k = first; k < end; ++k) {
      const double angle = states(k).angle -= mean;
      for (Index i = leaves(k).lifts[0]; i < leaves(k).lifts[1]; ++i)
        lifts(leaf_lifts(i).curvature) = leaf_lifts(i).factor * angle;
    }
  }

  /// Returns twice the energy of this rank's springs.
  KOKKOS_FUNCTION double find_torques_at(Index point) const {
    double energy = 0.0;
    double sum = 0.0;
    for (Index k = first_leaves(point); k < first_leaves(point + 1); ++k) {
      const LeafPoint& leaf = leaves(k);
      if (!is_here(leaf)) continue;
      double torque = leaf.spring * states(k).angle;
      energy += torque * states(k).angle;
      for (Index i = leaf.lifts[0]; i < leaf.lifts[1]; ++i)
        torque += leaf_lifts(i).factor * lifts(leaf_lifts(i).moment);
      sum += states(k).torque = torque;
    }
    torques(point) = sum;
    return energy;
  }

  KOKKOS_FUNCTION void balance_at(Index point) const {
    for (Index k = first_leaves(point); k < first_leaves(point + 1); ++k) {
      if (is_here(leaves(k))) states(k).torque -= leaves(k).share * torques(point);
    }
  }

  KOKKOS_FUNCTION void collect_at(Index number) const {
    Vector sum{};
    for (Index k = first_sources(number); k < first_sources(number + 1); ++k) {
      const LeafShape& source = sources(k);
      const LeafState& state = states(source.index);
      sum = sum.plus(state.torque * source.slopes[0], state.forces[0])
                .plus(state.torque * source.slopes[1], state.forces[1]);
    }
    for (int c = 0; c < 3; ++c) out(c * field_points + control_points(number)) += scale * sum.at[c];
  }
};

}  // namespace dualdyn
