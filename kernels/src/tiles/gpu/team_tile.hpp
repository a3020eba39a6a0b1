#pragma once

#include <cmath>
#include <type_traits>

#include "runtime/team.hpp"
#include "tiles/gpu/team_tiling.hpp"

namespace dualdyn {

/// What a launch of the team kernel works on.
template <class Real>
struct TeamArguments {
  TeamTiles<Real> tiles;
  Index first_tile = 0;
  Span<const double> laws;  ///< the bytes of each patch's law
  Span<Real> point_data;
  Span<const double> weights;  ///< per control point of a field
  Span<const double> in;
  Span<double> tile_sums;
  double mass_gain = 0.0;  ///< as in Operator::add_with_mass
  /// Per tile of the launch, for nonlinear laws. Each may be null.
  double* energies = nullptr;
  double* inversions = nullptr;
  double* stiffenings = nullptr;
  double* dissipations = nullptr;

  Increment increment{};
};

/// Of one component at one point: its value and its derivatives by the parameters, or the factors
/// of those of the test functions.
template <class Real, int Dim>
struct PointJet {
  Real value;
  Real slope[Dim];
};

/// What a thread has found at its points, under a nonlinear law.
struct PointReadings {
  double energy;
  double stiffening;
  double dissipated;
  int inverted;  ///< one more than the layer of a point that is inside out
};

/// A team's tile: where its numbers lie, and the law at its points. It knows nothing of the
/// contractions. A layer is a plane of a solid's points, or a row of a strip's.
template <class Real, class Law>
class TileView {
 public:
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  using Jet = PointJet<Real, dim>;

  KOKKOS_FORCEINLINE_FUNCTION TileView(const TeamArguments<Real>& given, Index number)
      : arguments(given),
        own(given.tiles.tiles(number)),
        patch(given.tiles.patches(own.patch)),
        x(given.tiles.segments(own.segments[0])),
        y(given.tiles.segments(own.segments[1])),
        z(given.tiles.segments(own.segments[2])) {}

  KOKKOS_FORCEINLINE_FUNCTION bool with_values() const {
    return !Law::uses_gradient || (patch.weight_data | mass_place_) != 0;
  }
  KOKKOS_FORCEINLINE_FUNCTION Index field_points() const { return arguments.tiles.field_points; }

  /// Beyond the tile it gives the nearest control point, which meets only zeros in the tables.
  KOKKOS_FORCEINLINE_FUNCTION int place_in_plane(int i, int j) const {
    return smaller(i, x.functions - 1) + row_begin(j);
  }
  KOKKOS_FORCEINLINE_FUNCTION int row_begin(int j) const {
    return smaller(j, y.functions - 1) * static_cast<int>(patch.size[0]);
  }
  KOKKOS_FORCEINLINE_FUNCTION int plane_begin(int k) const {
    return smaller(k, z.functions - 1) * static_cast<int>(patch.size[0] * patch.size[1]);
  }

  /// Floats have a narrow range, so they hold the tile in units of a power of two.
  KOKKOS_FORCEINLINE_FUNCTION void choose_unit([[maybe_unused]] const Team& team) {
    if constexpr (in_floats) {
      double most = 0.0;
      team.for_each(x.functions * y.functions, [&](int i) {
        const double* entries =
            &arguments.in(own.corner + place_in_plane(i % x.functions, i / x.functions));
        for (int k = 0; k < z.functions * components; ++k)
          most = fmax(most,
                      fabs(entries[k % components * field_points() + plane_begin(k / components)]));
      });
      most = team.largest(most);
      if (most > 1e-300 && most < 1e300) unit_ = ldexp(1.0, ilogb(most));
      inverse_unit_ = 1 / unit_;
    }
  }
  KOKKOS_FORCEINLINE_FUNCTION Real to_units(double number) const {
    return static_cast<Real>(in_floats ? number * inverse_unit_ : number);
  }
  KOKKOS_FORCEINLINE_FUNCTION double from_units(Real number) const {
    return in_floats ? unit_ * number : number;
  }

  /// Calls loop(with_values()).
  template <class Loop>
  KOKKOS_FORCEINLINE_FUNCTION void choose_loop(const Loop& loop) const {
    if (!two_loops) return loop(with_values());
    if (with_values()) return loop(true);
    loop(false);
  }

  /// Calls deliver(c, factors) for each component at one point, whose `place` is that in its layer.
  /// jet_of(c) gives what the law acts on, and `valued` is with_values().
  template <class JetOf, class Deliver>
  KOKKOS_FORCEINLINE_FUNCTION void apply_law([[maybe_unused]] PointReadings& readings, int layer,
                                             int place, bool valued, const JetOf& jet_of,
                                             const Deliver& deliver) const {
    if constexpr (!Law::linear) {
      // It loads all for itself, so that it needs no registers beside those of the force.
      if (arguments.energies != nullptr || arguments.stiffenings != nullptr) {
        const PointData data = data_of(layer, place, valued);
        Real value[components];
        Real slope[components][dim];
        find_slopes(data, valued, jet_of, value, slope);
        if constexpr (variables > 0) {
          const PointMeasures<Real> point = law().measure(data.at, slope, arguments.increment.step);
          readings.energy += 2 * point.energy;
          readings.dissipated += point.dissipated;
          readings.stiffening = fmax(readings.stiffening, point.stiffening);
        } else {
          readings.stiffening =
              fmax(readings.stiffening, law().measure(data.at, slope, readings.energy));
        }
      }
    }
    PointData data = data_of(layer, place, valued);
    if constexpr (Law::uses_gradient) {
      Real value[components];
      Real slope[components][dim];
      find_slopes(data, valued, jet_of, value, slope);
      if constexpr (Law::linear) {
        law().template apply<Real>(data.at, slope);
      } else if constexpr (variables > 0) {
        if (law().apply(data.at, slope, arguments.increment) <= 0) readings.inverted = layer + 1;
        if (arguments.increment.advances) store_variables(data, layer, place);
      } else if (law().template apply<Real>(data.at, slope) <= 0) {
        readings.inverted = layer + 1;
      }
      const Real mass = valued ? mass_of(layer, place) : 0;
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < components; ++c) {
        Jet factors = test_factors(data, slope[c]);
        // Several components have no registers to keep their values across the law.
        if constexpr (may_have_mass)
          factors.value += mass * (components == 1 ? value[0] : jet_of(c).value);
        deliver(c, factors);
      }
    } else {
      Real values[components];
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < components; ++c) values[c] = jet_of(c).value;
      law().template apply<Real>(data.at, values);
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < components; ++c) deliver(c, Jet{values[c], {}});
    }
  }

  /// Hands on the `readings` of all lanes. A lane also has the place of its points, `x` and `y`.
  template <class Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void report(const Team& team, Lanes& lanes, Index task) const {
    using Lane = typename Lanes::Lane;
    const auto deliver = [&](double* terms, double term) {
      if (team.leads()) terms[task] = term;
    };
    if (arguments.energies != nullptr)
      deliver(arguments.energies, lanes.sum([](const Lane& lane) { return lane.readings.energy; }));
    if (arguments.stiffenings != nullptr)
      deliver(arguments.stiffenings,
              lanes.largest([](const Lane& lane) { return lane.readings.stiffening; }));
    if (variables > 0 && arguments.dissipations != nullptr)
      deliver(arguments.dissipations,
              lanes.sum([](const Lane& lane) { return lane.readings.dissipated; }));
    if (arguments.inversions == nullptr) return;
    deliver(arguments.inversions, lanes.largest([&](const Lane& lane) {
      if (lane.readings.inverted == 0) return 0.0;
      const Index layer = lane.readings.inverted - 1;
      const Index row = lane.y + (dim == 3 ? patch.grid[1] : 1) * layer;
      return static_cast<double>(1 + own.first_number + lane.x + patch.grid[0] * row);
    }));
  }

  const TeamArguments<Real>& arguments;
  const TeamTile own;
  const TeamPatch patch;
  const Segment x;
  const Segment y;
  const Segment z;

 private:
  static constexpr int variables = variable_count<Law>;
  static constexpr bool in_floats = std::is_same_v<Real, float>;
  /// A scalar law does so little that it gains from a loop of its own without the values.
  static constexpr bool two_loops = Law::linear && components == 1;
  static constexpr bool may_have_mass = Law::linear && Law::uses_gradient && !in_floats;

  /// The law's numbers, and then the slopes of log W. The points of a plane lie side by side in
  /// each.
  struct PointData {
    Real at[Law::data_size + dim];
  };

  KOKKOS_FORCEINLINE_FUNCTION Real* stored_at(int layer, int place) const {
    return anchored(&arguments.point_data(own.data)) + (layer * pitch_ + place);
  }

  KOKKOS_FORCEINLINE_FUNCTION Real mass_of(int layer, int place) const {
    if (mass_place_ == 0) return 0;
    return static_cast<Real>(arguments.mass_gain) * stored_at(layer, place)[mass_place_];
  }

  KOKKOS_FORCEINLINE_FUNCTION PointData data_of(int layer, int place, bool valued) const {
    const Real* stored = stored_at(layer, place);
    PointData data{};
    DUALDYN_GPU_UNROLL
    for (int n = 0; n < Law::data_size + (Law::uses_gradient ? dim : 0); ++n) {
      if (n < Law::data_size || ((valued || !two_loops) && patch.weight_data > 0))
        data.at[n] = stored[n * plane_size_];
    }
    return data;
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_variables(const PointData& data, int layer,
                                                   int place) const {
    Real* stored = stored_at(layer, place);
    DUALDYN_GPU_UNROLL
    for (int n = Law::data_size - variables; n < Law::data_size; ++n)
      stored[n * plane_size_] = data.at[n];
  }

  KOKKOS_FORCEINLINE_FUNCTION const Law& law() const {
    return *reinterpret_cast<const Law*>(&arguments.laws(patch.law));
  }

  /// A NURBS field is U / W, whose derivative is (U' - U W' / W) / W. The law holds the last 1 / W.
  template <class JetOf>
  KOKKOS_FORCEINLINE_FUNCTION static void find_slopes(const PointData& data, bool valued,
                                                      const JetOf& jet_of,
                                                      Real (&value)[components],
                                                      Real (&slope)[components][dim]) {
    DUALDYN_GPU_UNROLL
    for (int c = 0; c < components; ++c) {
      const Jet jet = jet_of(c);
      value[c] = jet.value;
      DUALDYN_GPU_UNROLL
      for (int d = 0; d < dim; ++d)
        slope[c][d] = valued || !two_loops ? jet.slope[d] - jet.value * data.at[Law::data_size + d]
                                           : jet.slope[d];
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION Jet test_factors(const PointData& data,
                                               const Real (&slope)[dim]) const {
    Jet jet{};
    DUALDYN_GPU_UNROLL
    for (int d = 0; d < dim; ++d) {
      jet.slope[d] = slope[d];
      jet.value -= data.at[Law::data_size + d] * slope[d];
    }
    if (dim == 1 && patch.squared_weight_tests) jet.value = -jet.value;
    return jet;
  }

  const int plane_size_ = x.points * y.points;
  const int pitch_ =
      dim == 3 ? (Law::data_size + patch.weight_data + patch.mass_data) * plane_size_ : x.points;
  /// A point's mass follows its other numbers. This is zero unless it is asked for.
  const int mass_place_ = may_have_mass && arguments.mass_gain != 0.0
                              ? patch.mass_data * (Law::data_size + patch.weight_data) * plane_size_
                              : 0;
  double unit_ = 1.0;
  double inverse_unit_ = 1.0;
};

}  // namespace dualdyn
