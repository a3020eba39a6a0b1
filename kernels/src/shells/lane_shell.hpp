#pragma once

#include <algorithm>

#include "shells/shell_launch.hpp"

namespace dualdyn {

/// The sizes of the tiles on a CPU. A segment is one SIMD register.
inline constexpr ShellTileSizes lane_shell_sizes{lanes<double>, 64 / lanes<double>, 64, 48};

/// The internal force of a tile on a CPU. Each segment streams through the rows, and keeps the rows
/// of control points that live there in a ring, contracted along u.
template <class Section, bool Rational>
class LaneShell {
 public:
  static constexpr int width = lanes<double>;

  /// For the copies of a tile's control points and of its sums.
  static Index scratch_size(const ShellTile& tile) { return 2 * copy_size(tile); }

  LaneShell(const ShellLaunch& launch, const Section& section, const ShellTile& tile,
            double* scratch)
      : launch_(launch),
        section_(section),
        tile_(tile),
        pitch_(pitch_of(tile)),
        control_(scratch),
        sums_(scratch + copy_size(tile)) {}

  ShellMeasures<double> run() {
    copy_in();
    for (int segment = 0; segment < tile_.segments; ++segment) stream(segment);
    copy_out();
    ShellMeasures<double> found{sum_of_lanes<double>(measures_.energy),
                                sum_of_lanes<double>(measures_.dissipated)};
    found.stiffening = -least_lane(-measures_.stiffening);
    found.crushed = -least_lane(-measures_.crushed);
    return found;
  }

 private:
  using Number = Simd<double>;
  using D = Derivative;
  static constexpr int ring_size = 16;
  static constexpr int jet_size = Rational ? D::count : D::value;

  /// A row of control points at the points of a segment, by the derivative along u.
  using Line = Vector3<Number>[3];

  static Index pitch_of(const ShellTile& tile) {
    return round_up(tile.functions[0], width) + width;
  }
  static Index copy_size(const ShellTile& tile) { return 3 * pitch_of(tile) * tile.functions[1]; }

  void copy_in() {
    for (Index v = 0; v < tile_.functions[1]; ++v) {
      const double* weights =
          Rational ? &launch_.weights(tile_.weights + v * tile_.pitch) : nullptr;
      for (Index c = 0; c < 3; ++c) {
        const double* from = &launch_.in(c * launch_.field_points + tile_.corner + v * tile_.pitch);
        double* to = control_ + (3 * v + c) * pitch_;
        for_lanes(tile_.functions[0], [&](Index u, auto access) {
          auto value = access.load(from + u);
          if constexpr (Rational) value *= access.load(weights + u);
          access.store(to + u, value);
        });
        prefetch(&launch_.out(from - launch_.in.data()), tile_.owned[0]);
      }
    }
    std::fill_n(sums_, copy_size(tile_), 0.0);
  }

  void copy_out() {
    const double scale = launch_.scale;
    const Index count = tile_.functions[0];
    for (Index v = 0; v < tile_.functions[1]; ++v) {
      const double* weights =
          Rational ? &launch_.weights(tile_.weights + v * tile_.pitch) : nullptr;
      const Index owned = v < tile_.owned[1] ? tile_.owned[0] : 0;
      for (Index c = 0; c < 3; ++c) {
        const double* from = sums_ + (3 * v + c) * pitch_;
        const auto value = [&](Index u, auto access) {
          if constexpr (Rational) return scale * access.load(weights + u) * access.load(from + u);
          return scale * access.load(from + u);
        };
        double* field = &launch_.out(c * launch_.field_points + tile_.corner + v * tile_.pitch);
        double* rest = &launch_.sums(tile_.sums + (c * tile_.functions[1] + v) * count);
        for_lanes(owned, [&](Index u, auto access) {
          access.store(field + u, access.load(field + u) + value(u, access));
        });
        for_lanes(count - owned, [&](Index u, auto access) {
          access.store(rest + owned + u, value(owned + u, access));
        });
      }
    }
  }

  void stream(int number) {
    const ShellSegment& segment = launch_.segments(tile_.first_segment + number);
    const Index first_chunk = Index{number} * tile_.rows;
    const int order = tile_.order;
    const Index numbers = tile_.numbers;
    Number* data = as_simd(&launch_.data(tile_.data)) + first_chunk * numbers;
    Number point_numbers;
    for (int lane = 0; lane < width; ++lane) {
      point_numbers[lane] = tile_.first_number + static_cast<double>(segment.first_point) +
                            std::min(lane, segment.points - 1);
    }
    int begin = 0;  // the rows of control points in the ring
    int end = 0;
    for (int j = 0; j < tile_.rows; ++j, data += numbers, point_numbers += tile_.row_numbers) {
      const ShellRow& row = launch_.rows(tile_.first_row + j);
      for (; begin < row.first; ++begin) integrate_line(segment, begin);
      for (; end < row.first + order; ++end) interpolate_line(segment, end);
      prefetch_once(data + 4 * numbers, numbers);
      const double* table = &launch_.tables(row.table);
      Vector3<Number> jet[D::count] = {};
      interpolate_row(table, row.first, order, jet);
      Number* lifts = as_simd(launch_.lifts_of(tile_.first_chunk + first_chunk + j, width));
      apply_shell<Section, Number, 1>(section_, Rational, {data}, {lifts}, launch_.request,
                                      point_numbers, jet, measures_);
      integrate_row(table, row.first, order, jet);
    }
    for (; begin < end; ++begin) integrate_line(segment, begin);
  }

  [[gnu::always_inline]] void interpolate_line(const ShellSegment& segment, int v) {
    const Number* table = as_simd(&launch_.tables(segment.table));
    const double* control = control_ + 3 * v * pitch_ + segment.first;
    Line line = {};
    for (int a = 0; a < segment.functions; ++a, table += 3) {
      DUALDYN_UNROLL
      for (int k = 0; k < 3; ++k) {
        const Number basis = pinned(table[k]);
        DUALDYN_UNROLL
        for (int c = 0; c < 3; ++c) line[k].at[c] += basis * control[c * pitch_ + a];
      }
    }
    DUALDYN_UNROLL
    for (int k = 0; k < 3; ++k) {
      lines_[v % ring_size][k] = line[k];
      line_sums_[v % ring_size][k] = {};
    }
  }

  /// The lanes now hold functions, and the points are taken one by one.
  [[gnu::always_inline]] void integrate_line(const ShellSegment& segment, int v) {
    const Line& line = line_sums_[v % ring_size];
    for (int first = 0; first < segment.functions; first += width) {
      const double* table = &launch_.tables(segment.table + 3 * width * segment.functions + first);
      Line sums = {};
      for (int lane = 0; lane < width; ++lane) {
        DUALDYN_UNROLL
        for (int k = 0; k < 3; ++k, table += segment.padded) {
          const Number basis = pinned(*as_simd(table));
          DUALDYN_UNROLL
          for (int c = 0; c < 3; ++c) sums[k].at[c] += basis * line[k].at[c][lane];
        }
      }
      DUALDYN_UNROLL
      for (int c = 0; c < 3; ++c) {
        double* target = sums_ + (3 * v + c) * pitch_ + segment.first + first;
        store(target, load(target) + sums[0].at[c] + (sums[1].at[c] + sums[2].at[c]));
      }
    }
  }

  [[gnu::always_inline]] void interpolate_row(const double* table, int first, int order,
                                              Vector3<Number> (&jet)[D::count]) const {
    for (int b = 0; b < order; ++b) {
      const Line& line = lines_[(first + b) % ring_size];
      DUALDYN_UNROLL
      for (int c = 0; c < 3; ++c) {
        const Number own[] = {pinned(line[0].at[c]), pinned(line[1].at[c]), line[2].at[c]};
        DUALDYN_UNROLL
        for (int k = 0; k < jet_size; ++k)
          jet[k].at[c] += table[D::along(k, 1) * order + b] * own[D::along(k, 0)];
      }
    }
  }

  [[gnu::always_inline]] void integrate_row(const double* table, int first, int order,
                                            const Vector3<Number> (&jet)[D::count]) {
    for (int b = 0; b < order; ++b) {
      Line& line = line_sums_[(first + b) % ring_size];
      const double basis[] = {table[b], table[order + b], table[2 * order + b]};
      DUALDYN_UNROLL
      for (int c = 0; c < 3; ++c) {
        DUALDYN_UNROLL
        for (int k = 0; k < jet_size; ++k)
          line[D::along(k, 0)].at[c] += basis[D::along(k, 1)] * jet[k].at[c];
      }
    }
  }

  const ShellLaunch& launch_;
  const Section& section_;
  const ShellTile& tile_;
  Index pitch_;
  double* control_;  // by v, component and u
  double* sums_;     // likewise
  Line lines_[ring_size];
  Line line_sums_[ring_size];
  ShellMeasures<Number> measures_;
};

}  // namespace dualdyn
