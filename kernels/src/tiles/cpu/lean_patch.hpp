#pragma once

#include <memory>
#include <vector>

#include "tiles/cpu/lean_pencils.hpp"
#include "tiles/cpu/row_stage.hpp"
#include "tiles/quadrature_operator.hpp"

namespace dualdyn::lean {

/// The lean kernel on one patch.
///
/// The points are cut in y and z into tiles, and each tile in x into blocks of pencils. A task
/// takes one block of one tile. It adds to the field on the lines that its tile owns, and to the
/// tile's own buffer on those that it shares with later tiles. Neighbouring blocks overlap, so the
/// even ones run before the odd ones. Cuts in x repeat no arithmetic.
class PatchKernel {
 public:
  struct Task {
    Index tile;
    Index block;
  };

  /// out += scale · (K + gain · M) in
  struct Arguments {
    const double* in;
    double* out;
    double scale;
    double gain;
    bool with_energy;
  };

  explicit PatchKernel(const PatchIntegral& part);

  std::vector<Task> tasks(int colour) const;
  Index scratch_registers() const;
  Index planes() const { return shared_lines_.size() > 0 ? size_[2] : 0; }
  Cost cost(const PatchIntegral& part) const;

  /// Must be called once for each task.
  void prepare(const PatchIntegral& part, const Task& task) const;

  /// Returns the task's part of inᵀ (K + gain · M) in, if that is asked for.
  double apply(const Task& task, const Arguments& arguments, V* scratch) const;

  /// After all tasks: moves what the tiles' buffers hold of a plane of control points to the field.
  void collect(Index plane, double* out) const;

 private:
  struct Tile {
    Box points;  ///< in y and z
    Stream y;
    Stream z;
    Index owned_rows;  ///< of its functions in y
    Index owned_planes;
    Index first_point = 0;   ///< the registers of each number that the tiles before it have
    Index first_shared = 0;  ///< the lines that their buffers have

    Index shared_lines() const { return shared_line(z.functions, 0); }
    Index shared_line(Index plane, Index row) const;
    Index owned_rows_of(Index plane) const { return plane < owned_planes ? owned_rows : 0; }
  };

  /// A scalar field takes three pencils at once, to fill the strands of a cell.
  Index pencils_per_group() const { return strands / components_; }
  Index pencil_of(Index group, int strand) const;
  Index first_point(const Tile& tile, Index group) const;
  Lines lines_of(const Tile& tile, Index plane, int strand, const double* in) const;
  double* shared_buffer(const Tile& tile, int component, Index plane, Index row) const;

  void cut_blocks(Index wanted);
  template <bool WithValue>
  void apply_on_row(const Stream& y, Index first_point, double gain, V* row, V* points) const;
  void leave_plane(const Tile& tile, Index group, Index plane, const V* cells,
                   const Arguments& arguments, V* energy) const;

  Index offset_;
  Index field_points_;
  Index3 size_;
  int components_;
  const double* weights_;
  std::unique_ptr<RowStage<double>> stage_;
  std::unique_ptr<RowStage<double>> mass_stage_;
  Index per_point_;
  Pencils pencils_;
  std::vector<Index> block_starts_;  // in groups of pencils
  std::vector<Tile> tiles_;
  HostArray<double> point_data_;  // by tile, group, point in z and in y, pencil, number and lane
  HostArray<double> masses_;      // likewise; empty without the mass
  HostArray<double> shared_lines_;
};

}  // namespace dualdyn::lean
