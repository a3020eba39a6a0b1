#pragma once

#include <memory>
#include <vector>

#include "tiles/cpu/lean_pencils.hpp"
#include "tiles/cpu/row_stage.hpp"
#include "tiles/quadrature_operator.hpp"

namespace dualdyn::lean {

/// The lean kernel on one patch.
///
/// The points are cut in x and y into tiles, and each tile in z into blocks of pencils. A task
/// takes one block of one tile, and adds straight to the field. Neighbours share control points, so
/// the tasks have a colour for being even or odd in each direction, and one colour runs at a time.
/// Cuts in z repeat no arithmetic.
class PatchKernel {
 public:
  static constexpr int colours = 8;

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
  Cost cost(const PatchIntegral& part) const;

  /// Must be called once for each task.
  void prepare(const PatchIntegral& part, const Task& task) const;

  /// Returns the task's part of inᵀ (K + gain · M) in, if that is asked for.
  double apply(const Task& task, const Arguments& arguments, V* scratch) const;

 private:
  struct Tile {
    Box points;  ///< in x and y
    int colour;  ///< that of its even blocks
    Stream x;
    Stream y;
    Index first_point = 0;  ///< the registers of each number that the tiles before it have
  };

  /// A scalar field takes three pencils at once, to fill the strands of a cell.
  Index pencils_per_group() const { return strands / components_; }
  Index pencil_of(Index group, int strand) const;
  Index first_point(const Tile& tile, Index group) const;
  Run run_of(const Tile& tile, Index line, int strand, const double* in) const;

  template <bool WithValue>
  void apply_on_row(const Stream& x, Index first_point, double gain, V* row, V* points) const;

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
  HostArray<double> point_data_;  // by tile, group, point in y and in x, pencil, number and lane
  HostArray<double> masses_;      // likewise; empty without the mass
};

}  // namespace dualdyn::lean
