#pragma once

#include "forces/contact_cells.hpp"
#include "forces/contact_law.hpp"
#include "runtime/team.hpp"

namespace dualdyn {

/// Finds the force of each cell on its control points, or the product with its tangent.
struct ContactKernel {
  static constexpr int width = ContactSegment::most_points;
  static constexpr int most_functions = ContactSegment::most_functions;

  /// By component. In turn, they hold the way from the control points to the points, and back.
  struct Scratch {
    double control[3][most_functions * most_functions];
    double lines[3][most_functions * width];
    double points[3][width * width];
  };

  Span<const ContactCell> cells;
  Span<const ContactSegment> segments;
  Span<const double> data;
  Span<const double> weights;
  Span<double> variables;  ///< by cell, variable and point
  Span<double> forces;     ///< three for each slot
  Span<int> pushes;        ///< per cell: whether its forces are those of this launch
  Span<int> touched;       ///< and whether it has variables that are not zero
  Obstacle obstacle;
  double friction;
  int data_size;
  int variable_count;
  int components;
  Index field_points;
  Index per_task;

  Span<const double> in{};
  double moved[3] = {};  ///< the obstacle's displacement
  double per_step = 0.0;
  bool advances = false;
  bool of_tangent = false;
  double gain = 0.0;  ///< of the tangent's damping
  double* terms[ContactSums::count] = {};
  double* depths = nullptr;

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    run(team, task, team.scratch<Scratch>());
  }

  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION void run(const Worker& team, Index task, Scratch& scratch) const {
    double sums[ContactSums::count] = {};
    double deepest = 0.0;
    const Index end = smaller((task + 1) * per_task, static_cast<Index>(cells.size()));
    for (Index number = task * per_task; number < end; ++number) {
      const ContactCell& cell = cells(number);
      bool touches = false;
      bool remembers = false;
      if (of_tangent || touched(number) != 0 || !is_apart(team, cell)) {
        interpolate(team, cell, scratch);
        const double depth = of_tangent ? apply_tangent(team, cell, scratch, sums)
                                        : apply_law(team, cell, scratch, sums);
        deepest = larger(deepest, depth - margin());
        touches = depth > margin();
        remembers = depth > 0.0;
        if (touches) integrate(team, cell, scratch);
        team.barrier();
      }
      if (!team.leads()) continue;
      pushes(number) = touches ? 1 : 0;
      if (advances) touched(number) = remembers ? 1 : 0;
    }
    if (!team.leads()) return;
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < ContactSums::count; ++k) {
      if (terms[k] != nullptr) terms[k][task] = sums[k];
    }
    if (depths != nullptr) depths[task] = deepest;
  }

  KOKKOS_FORCEINLINE_FUNCTION double margin() const { return friction > 0.0 ? watched_gap : 0.0; }

  KOKKOS_FORCEINLINE_FUNCTION const double* row_of(const ContactCell& cell, int c, Index b) const {
    return &in(c * field_points + cell.corner + b * cell.strides[1]);
  }

  /// The displacement at a point lies between those of its control points.
  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION bool is_apart(const Worker& team, const ContactCell& cell) const {
    double centre[3] = {};
    double half[3] = {};
    DUALDYN_UNROLL
    for (int c = 0; c < 3; ++c) {
      if (c >= components || !obstacle.depends_on(c)) continue;
      double low = HUGE_VAL;
      double high = -HUGE_VAL;
      team.for_each(cell.functions[1], [&](Index b) {
        const double* row = row_of(cell, c, b);
        double row_low = row[0];
        double row_high = row[0];
        for (int a = 1; a < cell.functions[0]; ++a) {
          row_low = smaller(row_low, row[a * cell.strides[0]]);
          row_high = larger(row_high, row[a * cell.strides[0]]);
        }
        low = smaller(low, row_low);
        high = larger(high, row_high);
      });
      low = cell.low[c] - team.largest(-low);
      high = cell.high[c] + team.largest(high);
      centre[c] = (low + high) / 2 - moved[c] - obstacle.point[c];
      half[c] = (high - low) / 2;
    }
    return obstacle.misses(centre, half);
  }

  /// target[c][row][column] = Σ factor(c, row, k) · source(c, k)[column] over k < terms.
  template <int Width, class Worker, class Factor, class Source, class Target>
  KOKKOS_FORCEINLINE_FUNCTION void contract(const Worker& team, int rows, int terms,
                                            const Factor& factor, const Source& source,
                                            Target& target) const {
    team.for_registers(rows * Width, [&](int i, auto access) {
      using Number = decltype(access.load(nullptr));
      Number sums[3] = {};
      for (int k = 0; k < terms; ++k) {
        DUALDYN_UNROLL
        for (int c = 0; c < 3; ++c)
          sums[c] += factor(c, i / Width, k) * access.load(source(c, k) + i % Width);
      }
      DUALDYN_UNROLL
      for (int c = 0; c < 3; ++c) access.store(target[c] + i, sums[c]);
    });
    team.barrier();
  }

  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION void interpolate(const Worker& team, const ContactCell& cell,
                                               Scratch& scratch) const {
    team.for_each(3 * cell.functions[1], [&](Index line) {
      const int c = static_cast<int>(line % 3);
      const Index b = line / 3;
      const double* row = row_of(cell, smaller(c, components - 1), b);
      const double* own = &weights(cell.first_slot + b * cell.functions[0]);
      for (int a = 0; a < cell.functions[0]; ++a)
        scratch.control[c][b * most_functions + a] =
            c < components ? own[a] * row[a * cell.strides[0]] : 0.0;
    });
    team.barrier();
    const ContactSegment& along = segments(cell.segments[0]);
    const ContactSegment& across = segments(cell.segments[1]);
    contract<width>(
        team, cell.functions[1], cell.functions[0],
        [&](int c, int b, int a) { return scratch.control[c][b * most_functions + a]; },
        [&](int, int a) { return along.by_function[a]; }, scratch.lines);
    contract<width>(
        team, cell.rows, cell.functions[1],
        [&](int, int j, int b) { return across.by_point[j][b]; },
        [&](int c, int b) { return scratch.lines[c] + b * width; }, scratch.points);
  }

  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION void integrate(const Worker& team, const ContactCell& cell,
                                             Scratch& scratch) const {
    const ContactSegment& along = segments(cell.segments[0]);
    const ContactSegment& across = segments(cell.segments[1]);
    contract<width>(
        team, cell.functions[1], cell.rows,
        [&](int, int b, int j) { return across.by_function[b][j]; },
        [&](int c, int j) { return scratch.points[c] + j * width; }, scratch.lines);
    const auto factor = [&](int c, int b, int i) { return scratch.lines[c][b * width + i]; };
    const auto source = [&](int, int i) { return along.by_point[i]; };
    const int pitch = cell.functions[0] <= width ? width : most_functions;
    if (pitch == width) {
      contract<width>(team, cell.functions[1], width, factor, source, scratch.control);
    } else {
      contract<most_functions>(team, cell.functions[1], width, factor, source, scratch.control);
    }
    team.for_each(cell.functions[1], [&](Index b) {
      for (int a = 0; a < cell.functions[0]; ++a) {
        const Index slot = cell.first_slot + b * cell.functions[0] + a;
        DUALDYN_UNROLL
        for (int c = 0; c < 3; ++c)
          forces(3 * slot + c) = weights(slot) * scratch.control[c][b * pitch + a];
      }
    });
  }

  /// Turns the displacements at the points into forces, and returns the largest penetration
  /// plus the margin; or zero if no point is within that.
  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION double apply_law(const Worker& team, const ContactCell& cell,
                                               Scratch& scratch,
                                               double (&sums)[ContactSums::count]) const {
    const int count = cell.rows * width;
    const double* numbers = &data(cell.first_row * width * data_size);
    double* stored = &variables(cell.first_row * width * variable_count);
    double* const depth_of = scratch.control[0];
    team.sum_each(count, sums, [&](Index i, auto access, auto& parts) {
      using Number = decltype(access.load(nullptr));
      const auto number = [&](int n) { return access.load(numbers + n * count + i); };
      const Number per_weight = number(ContactCell::per_weight);
      Number shift[3];
      Number from_point[3];
      DUALDYN_UNROLL
      for (int c = 0; c < 3; ++c) {
        shift[c] = per_weight * access.load(scratch.points[c] + i) - moved[c];
        from_point[c] = (number(ContactCell::position + c) - obstacle.point[c]) + shift[c];
      }
      ContactPoint<Number> point;
      point.stiffness = number(ContactCell::stiffness);
      Number depth = obstacle.depth(from_point, point.normal);
      if (data_size > ContactCell::offset) depth += number(ContactCell::offset);
      const Number relative =
          point.stiffness > 0.0 ? depth * number(ContactCell::per_thickness) : Number{} - 1.0;
      point.depth = relative > round_off_depth ? depth : Number{};
      const Number reach = relative + margin();
      const Number watched = reach > round_off_depth ? Number{} + 1.0 : Number{};
      access.store(depth_of + i, watched * reach);
      Number next[ContactVariables::count];
      DUALDYN_UNROLL
      for (int n = 0; n < ContactVariables::count; ++n)
        next[n] = n < variable_count ? access.load(stored + n * count + i) : Number{};
      const Number pressure =
          point.press(per_step * number(ContactCell::damping_time), next, parts);
      if (friction > 0.0) point.rub(friction * pressure, watched, shift, next, parts);
      DUALDYN_UNROLL
      for (int c = 0; c < 3; ++c) {
        parts[ContactSums::force + c] += point.force[c];
        access.store(scratch.points[c] + i, per_weight * point.force[c]);
      }
      DUALDYN_UNROLL
      for (int n = 0; n < ContactVariables::count; ++n) {
        if (advances && n < variable_count) access.store(stored + n * count + i, next[n]);
      }
    });
    double deepest = 0.0;
    team.for_each(count, [&](Index i) { deepest = larger(deepest, depth_of[i]); });
    return team.largest(deepest);
  }

  /// As if every point touched, and with any friction stuck. Its energy goes to
  /// ContactSums::stored.
  template <class Worker>
  KOKKOS_FORCEINLINE_FUNCTION double apply_tangent(const Worker& team, const ContactCell& cell,
                                                   Scratch& scratch,
                                                   double (&sums)[ContactSums::count]) const {
    const int count = cell.rows * width;
    const double* numbers = &data(cell.first_row * width * data_size);
    sums[ContactSums::stored] += team.sum_over(count, [&](Index i) {
      const auto number = [&](int n) { return numbers[n * count + i]; };
      const double stiffness = cell.tangent_share * number(ContactCell::stiffness) *
                               (1 + gain * number(ContactCell::damping_time)) *
                               number(ContactCell::per_weight) * number(ContactCell::per_weight);
      double along = 0.0;
      for (int c = 0; c < 3; ++c) along += obstacle.direction[c] * scratch.points[c][i];
      const bool only_normal = obstacle.radius == 0.0 && friction == 0.0;
      double energy = 0.0;
      for (int c = 0; c < 3; ++c) {
        const double felt = only_normal ? along * obstacle.direction[c] : scratch.points[c][i];
        energy += stiffness * felt * felt;
        scratch.points[c][i] = stiffness * felt;
      }
      return energy;
    });
    return 1.0;
  }
};

/// Adds the cells' forces to the field, in a fixed order.
struct ContactCollection {
  Span<const ContactCell> cells;
  Span<const int> pushes;
  Span<const double> forces;
  Span<const Index> neighbours;
  Span<const Index> points;
  Span<const Index> first_slots;
  Span<const ContactSlot> slots;
  int components;
  Index field_points;
  Index per_task;

  double scale = 0.0;
  Span<double> out{};

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    const Index end = smaller((task + 1) * per_task, static_cast<Index>(cells.size()));
    for (Index number = task * per_task; number < end; ++number) {
      const ContactCell& cell = cells(number);
      int any = 0;
      for (Index k = cell.neighbours[0]; k < cell.neighbours[1]; ++k) any |= pushes(neighbours(k));
      if (any == 0) continue;
      team.for_each(static_cast<int>(cell.owned[1] - cell.owned[0]),
                    [&](Index i) { collect(cell.owned[0] + i); });
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void collect(Index point) const {
    double sums[3] = {};
    for (Index k = first_slots(point); k < first_slots(point + 1); ++k) {
      if (pushes(slots(k).cell) == 0) continue;
      DUALDYN_UNROLL
      for (int c = 0; c < 3; ++c) sums[c] += forces(3 * slots(k).slot + c);
    }
    DUALDYN_UNROLL
    for (int c = 0; c < 3; ++c) {
      if (c < components) out(c * field_points + points(point)) += scale * sums[c];
    }
  }
};

}  // namespace dualdyn
