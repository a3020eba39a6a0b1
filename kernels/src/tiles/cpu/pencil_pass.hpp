#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "algebra/internal_variables.hpp"
#include "tiles/cpu/lane_stage.hpp"
#include "tiles/cpu/plane_stage.hpp"
#include "tiles/cpu/point_data.hpp"
#include "tiles/cpu/row_stage.hpp"
#include "tiles/cpu/tile_copy.hpp"

namespace dualdyn {

/// A basis as the row and plane stages read it: per point the values, then the slopes.
template <class Real>
struct ScalarTable {
  explicit ScalarTable(const BasisTable& basis) : order(basis.order), first(basis.first) {
    for (Index q = 0; q < basis.size(); ++q) {
      entries.insert(entries.end(), basis.value(q), basis.value(q) + order);
      entries.insert(entries.end(), basis.slope(q), basis.slope(q) + order);
    }
  }

  const Real* at(Index point) const { return &entries[2 * point * order]; }

  int order;
  std::vector<Index> first;
  std::vector<Real> entries;
};

/// What a tile adds to the Readings.
struct TileReadings {
  double energy = 0.0;
  double inversion = 0.0;
  double stiffening = 0.0;
  double dissipated = 0.0;
  double viscous_loss = 0.0;
};

/// One law on one grid: takes the copy of a tile to the points and back, pencil by pencil.
/// `Fields` is 2 for a law on gradients and 1 for a law on values.
template <class Real, int Fields>
class PencilPass {
 public:
  using V = Simd<Real>;

  PencilPass(const PatchGrid& part, Tiling tiling, std::unique_ptr<RowStage<Real>> row_stage)
      : has_planes_(part.space->dimension() == 3),
        is_second_(part.grid.is_second),
        components_(part.space->components()),
        first_number_(PointNumbering::first(*part.space, part.grid)),
        grid_strides_(strides(part.grid.whole_size)),
        tiling_(std::move(tiling)),
        lane_stage_(part.grid.basis[tiling_.axes[0]]),
        row_table_(part.grid.basis[tiling_.axes[1]]),
        plane_table_(part.grid.basis[tiling_.axes[2]]),
        plane_stage_(Planes::of_order(plane_table_.order)),
        row_stage_(std::move(row_stage)),
        point_data_(tiling_, row_stage_->shape().data(*part.space)) {}

  const Tiling& tiling() const { return tiling_; }
  const PointStage::Shape& shape() const { return row_stage_->shape(); }

  /// Must be called once for each tile.
  void prepare(const PatchGrid& part, Index tile) const {
    if (!tiling_.tiles[tile].points.empty())
      point_data_.prepare(*part.space, part.grid, tiling_, *row_stage_, tile);
  }

  Cost cost(const PatchGrid& part) const {
    const std::array<int, 3>& axes = tiling_.axes;
    return row_stage_->cost(*part.space, part.grid, {axes[0], axes[2], axes[1]}, sizeof(Real));
  }

  /// Its law must have history, and this must outlive them.
  InternalVariables variables(const PatchGrid& part) const {
    const PointStage::Shape& shape = row_stage_->shape();
    return {part.space, part.grid, shape.variables, point_data_.numbers(),
            [this, first = shape.law_data - shape.variables](const Index3& point, int variable) {
              const std::array<int, 3>& axes = tiling_.axes;
              const Index3 at{point[axes[0]], point[axes[1]], point[axes[2]]};
              return point_data_.place(tiling_, tiling_.tile_of(at), at, first + variable);
            }};
  }

  /// Two rings of planes, and the input and output of the row stage.
  Index pencil_registers(Index lines) const {
    return 2 * lines * (plane_table_.order * Fields + Planes::point_fields);
  }

  /// Adds to `out`, and to what is `found`: everything if it `inspects`, and else an inversion.
  void apply(Index number, const TileCopy<Real>& copy, const V* in, V* out, V* registers,
             bool inspects, TileReadings& found, const Increment& increment) const {
    const Tile& tile = tiling_.tiles[number];
    if (tile.points.empty()) return;
    const Index begin = tile.points.begin[1];
    Row<Real> row{tile.points.end[1] - begin,
                  row_table_.order,
                  &row_table_.first[begin],
                  tile.functions.begin[1],
                  row_table_.at(begin),
                  point_data_.of(number),
                  nullptr,
                  nullptr,
                  &increment};
    std::fill_n(registers, pencil_registers(copy.lines()), V{});
    for (Index p = tile.points.begin[0] / lanes<Real>; p * lanes<Real> < tile.points.end[0]; ++p) {
      const Index shift = (lane_stage_.first_chunk(p) - copy.first_chunk()) * copy.chunk_pitch();
      const Pencil pencil{p, tile, copy, in + shift, out + shift, inspects, found};
      if (has_planes_) {
        stream_planes(pencil, row, registers);
      } else {
        apply_on_single_plane(pencil, row, registers);
      }
    }
  }

 private:
  using Planes = PlaneStage<Real, Fields>;

  /// A pencil's view of its tile.
  struct Pencil {
    Index number;
    const Tile& tile;
    const TileCopy<Real>& copy;
    const V* in;
    V* out;
    bool inspects;
    TileReadings& found;
  };

  void apply_on_single_plane(const Pencil& pencil, Row<Real>& row, V* registers) const {
    row.in = registers;
    row.out = registers + pencil.copy.lines() * Fields;
    enter_plane(pencil, 0, registers);
    apply_on_row(pencil, 0, row);
    leave_plane(pencil, 0, row.out);
  }

  /// Walks through the points of the third direction. Only the planes of control points that live
  /// at the current one are held, in a ring.
  void stream_planes(const Pencil& pencil, Row<Real>& row, V* registers) const {
    const int order = plane_table_.order;
    const Index lines = pencil.copy.lines();
    const Index used_lines = pencil.tile.functions.size()[1] * components_;
    V* point_in = registers;
    row.in = point_in;
    row.out = point_in + lines * Planes::point_fields;
    std::array<V*, max_degree + 1> ring_in{};
    std::array<V*, max_degree + 1> ring_out{};
    for (int a = 0; a < order; ++a) {
      ring_in[a] = row.out + lines * (Planes::point_fields + a * Fields);
      ring_out[a] = ring_in[a] + lines * order * Fields;
      enter_plane(pencil, a, ring_in[a]);
    }
    Index lowest = 0;
    for (Index q = pencil.tile.points.begin[2]; q < pencil.tile.points.end[2]; ++q) {
      for (; lowest < plane_table_.first[q] - pencil.tile.functions.begin[2]; ++lowest) {
        leave_plane(pencil, lowest, ring_out[0]);
        enter_plane(pencil, lowest + order, ring_in[0]);
        std::rotate(ring_in.begin(), ring_in.begin() + 1, ring_in.begin() + order);
        std::rotate(ring_out.begin(), ring_out.begin() + 1, ring_out.begin() + order);
      }
      plane_stage_.interpolate(plane_table_.at(q), ring_in.data(), used_lines, point_in);
      apply_on_row(pencil, q, row);
      plane_stage_.integrate(plane_table_.at(q), row.out, used_lines, ring_out.data());
    }
    for (int a = 0; a < order; ++a) leave_plane(pencil, lowest + a, ring_out[a]);
  }

  void apply_on_row(const Pencil& pencil, Index plane, Row<Real>& row) const {
    if (pencil.inspects) {
      add_readings(pencil, plane, row_stage_->inspect_and_apply(row));
    } else if (!row_stage_->apply(row)) {
      add_readings(pencil, plane, row_stage_->inspect(row));
    }
    row.data += row.points * point_data_.per_point();
  }

  void add_readings(const Pencil& pencil, Index plane, const RowReadings& own) const {
    TileReadings& found = pencil.found;
    found.energy += own.energy;
    (is_second_ ? found.viscous_loss : found.dissipated) += own.dissipated;
    found.stiffening = std::max(found.stiffening, own.stiffening);
    if (own.inverted_point < 0) return;
    const Index3 at{pencil.number * lanes<Real> + own.inverted_lane,
                    pencil.tile.points.begin[1] + own.inverted_point, plane};
    Index number = first_number_;
    for (int a = 0; a < 3; ++a) number += at[a] * grid_strides_[tiling_.axes[a]];
    found.inversion = std::max(found.inversion, static_cast<double>(1 + number));
  }

  void enter_plane(const Pencil& pencil, Index plane, V* registers) const {
    const TileCopy<Real>& copy = pencil.copy;
    lane_stage_.template interpolate<Fields>(pencil.number, pencil.in + plane * copy.lines(),
                                             copy.chunk_pitch(), copy.lines(), registers);
  }

  /// Leaves the registers zero.
  void leave_plane(const Pencil& pencil, Index plane, V* registers) const {
    const TileCopy<Real>& copy = pencil.copy;
    lane_stage_.template integrate<Fields>(pencil.number, registers,
                                           pencil.out + plane * copy.lines(), copy.chunk_pitch(),
                                           copy.lines());
  }

  bool has_planes_;
  bool is_second_;
  int components_;
  Index first_number_;
  Index3 grid_strides_;
  Tiling tiling_;
  LaneStage<Real> lane_stage_;
  ScalarTable<Real> row_table_;
  ScalarTable<Real> plane_table_;
  Planes plane_stage_;
  std::unique_ptr<RowStage<Real>> row_stage_;
  PointData<Real> point_data_;
};

}  // namespace dualdyn
