#pragma once

#include <cmath>
#include <type_traits>

#include "runtime/team.hpp"
#include "tiles/gpu/tile_contractions.hpp"

namespace dualdyn {

/// What a launch of the team kernel works on.
template <class Real>
struct TeamArguments {
  TeamTiles<Real> tiles;
  Index first_tile = 0;
  Span<const double> laws;  ///< the bytes of each patch's law
  Span<const Real> point_data;
  Span<const double> weights;  ///< per control point of a field
  Span<const double> in;
  Span<double> tile_sums;
  /// Per tile of the launch, for nonlinear laws. Each may be null.
  double* energies = nullptr;
  double* inversions = nullptr;
  double* stiffenings = nullptr;
};

/// The force of one tile, by one team, for orders up to `Order`.
///
/// It streams through z in strides. Each takes planes of control points to the columns of
/// quadrature points, applies the law at the points that these planes complete, and takes the
/// planes of sums that are finished back to the control points.
template <class Real, class Law, int Order>
class TileTeam {
 public:
  using Stages = TileContractions<Real, Law::dimension, Law::components, Law::uses_gradient, Order>;

  KOKKOS_FORCEINLINE_FUNCTION TileTeam(const TeamArguments<Real>& arguments, const Team& team,
                                       Index tile)
      : arguments_(arguments),
        team_(team),
        scratch_(team.scratch<typename Stages::Scratch>()),
        lanes_(team),
        tile_(arguments.tiles.tiles(tile)),
        patch_(arguments.tiles.patches(tile_.patch)),
        x_(arguments.tiles.segments(tile_.segments[0])),
        y_(arguments.tiles.segments(tile_.segments[1])),
        z_(arguments.tiles.segments(tile_.segments[2])),
        table_z_(anchored(&arguments.tiles.tables(z_.table))) {}

  KOKKOS_FORCEINLINE_FUNCTION void run(Index task) {
    if constexpr (in_floats) choose_unit();
    lanes_.each([&](int number, Lane& lane) { begin(number, lane); });
    const int* links = anchored(&arguments_.tiles.links(z_.links));
    int first = 0;
    int stride = 0;
    DUALDYN_ROLLED
    do {
      const int end = links[stride];
      team_.barrier();
      advance(first, end - first);
      first = end;
      lanes_.each([&](int, Lane& lane) { Stages::release_planes(scratch_, lane); });
      team_.barrier();
      const bool finishes = window_begin(stride) + planes > 0;
      lanes_.each([&](int, Lane& lane) {
        if (fetches_early) fetch_planes(lane, stride + 1);
        if (finishes) Stages::integrate_y(scratch_, lane, y_.functions);
      });
      team_.barrier();
      lanes_.each([&](int, Lane& lane) {
        if (finishes) store_sums(lane, window_begin(stride));
        if (!fetches_early) fetch_planes(lane, stride + 1);
        stage_planes(lane);
      });
    } while (++stride < z_.strides);
    if constexpr (!Law::linear) report(task);
  }

 private:
  static constexpr bool in_floats = std::is_same_v<Real, float>;
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  static constexpr int planes = Stages::planes;
  static constexpr int groups = Stages::groups;
  static constexpr int own = Stages::own;
  static constexpr int blocks = Stages::blocks;

  /// Then the arithmetic of a stage hides the wait for memory. It takes registers.
  static constexpr bool fetches_early = blocks * own <= 3 && Order < 9;

  using Jet = typename Stages::Jet;
  using Stack = typename Stages::Stack;

  struct Lane : Stages::Column {
    const double* in;  ///< the tile's corner, in its first component

    Stack fetched[blocks * blocks][own];  ///< control points on their way to the scratch memory
    // Of this thread's points.
    double energy;
    double stiffening;
    int inverted;  ///< one more than the plane of a point that is inside out
  };

  KOKKOS_FORCEINLINE_FUNCTION static int window_begin(int stride) {
    return TileSizes{Order, dim}.window_begin(stride);
  }
  KOKKOS_FORCEINLINE_FUNCTION bool with_values() const {
    return !Law::uses_gradient || patch_.weight_data > 0;
  }
  KOKKOS_FORCEINLINE_FUNCTION Index field_points() const { return arguments_.tiles.field_points; }

  /// Beyond the tile it gives the nearest control point, which meets only zeros in the tables.
  KOKKOS_FORCEINLINE_FUNCTION int place_in_plane(int x, int y) const {
    return smaller(x, x_.functions - 1) +
           smaller(y, y_.functions - 1) * static_cast<int>(patch_.size[0]);
  }
  KOKKOS_FORCEINLINE_FUNCTION int plane_begin(int z) const {
    return smaller(z, z_.functions - 1) * static_cast<int>(patch_.size[0] * patch_.size[1]);
  }

  /// Floats have a narrow range, so they hold the tile in units of a power of two.
  KOKKOS_FORCEINLINE_FUNCTION void choose_unit() {
    double most = 0.0;
    team_.for_each(x_.functions * y_.functions, [&](int i) {
      const double* entries =
          &arguments_.in(tile_.corner + place_in_plane(i % x_.functions, i / x_.functions));
      for (int k = 0; k < z_.functions * components; ++k)
        most = fmax(most,
                    fabs(entries[k % components * field_points() + plane_begin(k / components)]));
    });
    most = team_.largest(most);
    if (most > 1e-300 && most < 1e300) unit_ = ldexp(1.0, ilogb(most));
    inverse_unit_ = 1 / unit_;
  }

  KOKKOS_FORCEINLINE_FUNCTION void begin(int number, Lane& lane) {
    lane = {};
    lane.x = number % tile_side;
    lane.y = number / tile_side % tile_side;
    lane.group = groups > 1 ? number / Stages::columns : 0;
    lane.first_x = arguments_.tiles.links(x_.links + lane.x);
    lane.first_y = arguments_.tiles.links(y_.links + lane.y);
    lane.in = anchored(&arguments_.in(tile_.corner + lane.component(0) * field_points()));
    fetch_planes(lane, 0);
    constexpr int length = Stages::functions;
    for (int i = number; i < tile_side * length; i += Stages::threads) {
      scratch_.basis[0][i / length][i % length] = arguments_.tiles.tables(x_.table + i);
      scratch_.basis[1][i / length][i % length] = arguments_.tiles.tables(y_.table + i);
    }
    stage_planes(lane);
  }

  KOKKOS_FORCEINLINE_FUNCTION void fetch_planes(Lane& lane, int stride) const {
    double numbers[blocks * blocks][own][planes];
    const auto visit = [&](const double* field, int c, const auto& action) {
      DUALDYN_GPU_UNROLL
      for (int z = 0; z < planes; ++z) {
        const int first = plane_begin(stride * planes + z);
        DUALDYN_GPU_UNROLL
        for (int b = 0; b < blocks * blocks; ++b)
          action(numbers[b][c][z], field[first + place_in_plane(lane.x + b % blocks * tile_side,
                                                                lane.y + b / blocks * tile_side)]);
      }
    };
    DUALDYN_GPU_UNROLL
    for (int c = 0; c < own; ++c)
      visit(lane.in + c * field_points(), c, [](double& number, double entry) { number = entry; });
    if (patch_.rational) {
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < own; ++c)
        visit(anchored(arguments_.weights.data() + tile_.corner), c,
              [](double& number, double weight) { number *= weight; });
    }
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < blocks * blocks * own * planes; ++k) {
      const double number = numbers[k / planes / own][k / planes % own][k % planes];
      lane.fetched[k / planes / own][k / planes % own].at[k % planes] =
          static_cast<Real>(in_floats ? number * inverse_unit_ : number);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void stage_planes(const Lane& lane) const {
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < blocks * blocks * own; ++k) {
      const int x = lane.x + k / own % blocks * tile_side;
      const int y = lane.y + k / own / blocks * tile_side;
      if (blocks == 1 || larger(x, y) < Stages::functions)
        scratch_.first.control[lane.component(k % own)][y][x] = lane.fetched[k / own][k % own];
    }
  }

  /// Takes in the planes that are staged, and visits the `count` planes of points that they
  /// complete.
  KOKKOS_FORCEINLINE_FUNCTION void advance(int first, int count) {
    lanes_.each([&](int number, const Lane& lane) {
      constexpr int window = Stages::window;
      constexpr int most = TileSizes{Order, dim}.stride_points() * window;
      DUALDYN_GPU_UNROLL
      for (int turn = 0; turn < most; turn += Stages::threads) {
        const int i = turn + number;
        if (i < count * window)
          reinterpret_cast<BasisEntry<Real>*>(&scratch_.basis_z)[i] = table_z_[first * window + i];
      }
      Stages::interpolate_x(scratch_, lane, y_.functions);
    });
    team_.barrier();
    lanes_.each([&](int, Lane& lane) { Stages::interpolate_y(scratch_, lane); });
    if constexpr (groups > 1) team_.barrier();
    DUALDYN_ROLLED
    for (int point = 0; point < count; point += groups) {
      if constexpr (groups > 1) {
        visit_in_groups(first, point, count - point);
      } else {
        lanes_.each([&](int, Lane& lane) { visit_alone(lane, first, point); });
      }
    }
    if constexpr (groups > 1) team_.barrier();
  }

  KOKKOS_FORCEINLINE_FUNCTION void visit_alone(Lane& lane, int first, int point) const {
    if (!is_inside(lane)) return;
    apply_law(
        lane, first + point,
        [&](int c) { return Stages::interpolate_z(scratch_, lane, c, point, with_values()); },
        [&](int c, const Jet& jet) {
          Stages::integrate_z(scratch_, lane, c, point, with_values(), jet);
        });
  }

  /// Each group finds its component on as many planes of points as there are groups. It then
  /// applies the law to all components on one of them.
  KOKKOS_FORCEINLINE_FUNCTION void visit_in_groups(int first, int point, int left) {
    lanes_.each([&](int, const Lane& lane) {
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < groups; ++k) {
        if (k == 0 || k < left)
          put(lane, lane.group, k,
              Stages::interpolate_z(scratch_, lane, 0, point + k, with_values()));
      }
    });
    team_.barrier();
    lanes_.each([&](int, Lane& lane) {
      if (lane.group >= left || !is_inside(lane)) return;
      apply_law(
          lane, first + point + lane.group, [&](int c) { return take(lane, c, lane.group); },
          [&](int c, const Jet& jet) { put(lane, c, lane.group, jet); });
    });
    team_.barrier();
    lanes_.each([&](int, Lane& lane) {
      DUALDYN_GPU_UNROLL
      for (int k = 0; k < groups; ++k) {
        if (k == 0 || k < left)
          Stages::integrate_z(scratch_, lane, 0, point + k, with_values(),
                              take(lane, lane.group, k));
      }
    });
  }

  /// The other columns have zeros in their tables, and so everywhere.
  KOKKOS_FORCEINLINE_FUNCTION bool is_inside(const Lane& lane) const {
    return lane.x < x_.points && lane.y < y_.points;
  }

  KOKKOS_FORCEINLINE_FUNCTION void put(const Lane& lane, int c, int plane, const Jet& jet) const {
    DUALDYN_GPU_UNROLL
    for (int d = 0; d < dim; ++d) scratch_.first.slopes[c][plane][d][lane.place()] = jet.slope[d];
    if (with_values()) scratch_.second.values[c][plane][lane.place()] = jet.value;
  }

  KOKKOS_FORCEINLINE_FUNCTION Jet take(const Lane& lane, int c, int plane) const {
    Jet jet{with_values() ? scratch_.second.values[c][plane][lane.place()] : 0, {}};
    DUALDYN_GPU_UNROLL
    for (int d = 0; d < dim; ++d) jet.slope[d] = scratch_.first.slopes[c][plane][d][lane.place()];
    return jet;
  }

  /// The law's numbers, and then the slopes of log W. The points of a plane lie side by side in
  /// each.
  struct PointData {
    Real at[Law::data_size + dim];
  };

  KOKKOS_FORCEINLINE_FUNCTION PointData data_of(const Lane& lane, int plane) const {
    const int size = x_.points * y_.points;
    const Real* stored =
        anchored(&arguments_.point_data(tile_.data)) +
        (plane * ((Law::data_size + patch_.weight_data) * size) + lane.y * x_.points + lane.x);
    PointData data{};
    DUALDYN_GPU_UNROLL
    for (int n = 0; n < Law::data_size + Stages::slopes; ++n) {
      if (n < Law::data_size || with_values()) data.at[n] = stored[n * size];
    }
    return data;
  }

  KOKKOS_FORCEINLINE_FUNCTION const Law& law() const {
    return *reinterpret_cast<const Law*>(&arguments_.laws(patch_.law));
  }

  /// A NURBS field is U / W, whose derivative is (U' - U W' / W) / W. The law holds the last 1 / W.
  template <class JetOf>
  KOKKOS_FORCEINLINE_FUNCTION static void find_slopes(const PointData& data, const JetOf& jet_of,
                                                      Real (&slope)[components][dim]) {
    DUALDYN_GPU_UNROLL
    for (int c = 0; c < components; ++c) {
      const Jet jet = jet_of(c);
      DUALDYN_GPU_UNROLL
      for (int d = 0; d < dim; ++d)
        slope[c][d] = jet.slope[d] - jet.value * data.at[Law::data_size + d];
    }
  }

  /// Calls deliver(c, factors) for each component. jet_of(c) gives what the law acts on.
  template <class JetOf, class Deliver>
  KOKKOS_FORCEINLINE_FUNCTION void apply_law([[maybe_unused]] Lane& lane, int plane,
                                             const JetOf& jet_of, const Deliver& deliver) const {
    if constexpr (!Law::linear) {
      // It loads all for itself, so that it needs no registers beside those of the force.
      if (arguments_.energies != nullptr || arguments_.stiffenings != nullptr) {
        const PointData data = data_of(lane, plane);
        Real slope[components][dim];
        find_slopes(data, jet_of, slope);
        lane.stiffening = fmax(lane.stiffening, law().measure(data.at, slope, lane.energy));
      }
    }
    const PointData data = data_of(lane, plane);
    if constexpr (Law::uses_gradient) {
      Real slope[components][dim];
      find_slopes(data, jet_of, slope);
      if constexpr (Law::linear) {
        law().template apply<Real>(data.at, slope);
      } else if (law().template apply<Real>(data.at, slope) <= 0) {
        lane.inverted = plane + 1;
      }
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < components; ++c) deliver(c, test_factors(data, slope[c]));
    } else {
      Real values[components];
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < components; ++c) values[c] = jet_of(c).value;
      law().template apply<Real>(data.at, values);
      DUALDYN_GPU_UNROLL
      for (int c = 0; c < components; ++c) deliver(c, Jet{values[c], {}});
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
    if (dim == 1 && patch_.squared_weight_tests) jet.value = -jet.value;
    return jet;
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_sums(const Lane& lane, int first_plane) const {
    const int size = x_.functions * y_.functions;
    double* const sums = anchored(&arguments_.tile_sums(tile_.sums));
    const int own_place = lane.component(0) * size + lane.y * x_.functions + lane.x;
    const auto store = [&](int c, int shift_x, int shift_y, const Stack& stack) {
      DUALDYN_GPU_UNROLL
      for (int z = 0; z < planes; ++z) {
        const int plane = first_plane + z;
        if (static_cast<unsigned>(plane) >= static_cast<unsigned>(z_.functions)) continue;
        (sums + (own_place + (plane * components + c) * size + shift_y * x_.functions))[shift_x] =
            in_floats ? unit_ * stack.at[z] : stack.at[z];
      }
    };
    Stages::integrate_x(scratch_, lane, x_.functions, y_.functions, store);
  }

  KOKKOS_FORCEINLINE_FUNCTION void report(Index task) {
    const auto deliver = [&](double* terms, double term) {
      if (team_.leads()) terms[task] = term;
    };
    if (arguments_.energies != nullptr)
      deliver(arguments_.energies, lanes_.sum([](const Lane& lane) { return lane.energy; }));
    if (arguments_.stiffenings != nullptr)
      deliver(arguments_.stiffenings,
              lanes_.largest([](const Lane& lane) { return lane.stiffening; }));
    if (arguments_.inversions == nullptr) return;
    deliver(arguments_.inversions, lanes_.largest([&](const Lane& lane) {
      if (lane.inverted == 0) return 0.0;
      const Index plane = lane.inverted - 1;
      return static_cast<double>(1 + tile_.first_number + lane.x +
                                 patch_.grid[0] * (lane.y + patch_.grid[1] * plane));
    }));
  }

  const TeamArguments<Real>& arguments_;
  const Team& team_;
  typename Stages::Scratch& scratch_;
  Lanes<Lane, Stages::threads> lanes_;
  const TeamTile tile_;
  const TeamPatch patch_;
  const Segment x_;
  const Segment y_;
  const Segment z_;
  const BasisEntry<Real>* const table_z_;
  double unit_ = 1.0;
  double inverse_unit_ = 1.0;
};

template <class Real, class Law, int Order>
struct TeamKernel {
  TeamArguments<Real> arguments;

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    TileTeam<Real, Law, Order>(arguments, team, arguments.first_tile + task).run(task);
  }
};

}  // namespace dualdyn
