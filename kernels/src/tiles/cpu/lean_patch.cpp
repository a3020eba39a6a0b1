#include "tiles/cpu/lean_patch.hpp"

#include <algorithm>

namespace dualdyn::lean {
namespace {

// The buffers of a tile grow with its points in x, and should stay near the processor. Each cut
// repeats some of the arithmetic.
constexpr Index most_tile_points = 128;
constexpr Index least_tile_points = 16;
constexpr Index x_chunk = 8;
constexpr Index y_chunk = 4;

/// An odd number of cache lines spreads the slots over the cache's sets.
Index spread_pitch(Index registers) {
  constexpr Index line = std::max(1, 64 / simd_bytes);
  return (divide_up(registers, line) | 1) * line;
}

/// Whether a direction can be cut evenly into so many parts, each of whole units of points: no two
/// even or odd parts may share a function, and each needs a register of them.
bool can_cut(const BasisTable& basis, Index unit, Index parts) {
  const Index units = divide_up(basis.size(), unit);
  if (parts > units) return false;
  const auto begin = [&](Index part) { return basis.first[even_cut(units, parts, part) * unit]; };
  const auto end = [&](Index part) {
    return basis.first[std::min(even_cut(units, parts, part + 1) * unit, basis.size()) - 1] +
           basis.order;
  };
  for (Index part = 0; part < parts; ++part) {
    if (end(part) - begin(part) < Pencils::width || (part >= 2 && end(part - 2) > begin(part)))
      return false;
  }
  return true;
}

/// The tiles in x and y, and the blocks in z. A multiple of four gives each colour an even number
/// of tasks.
Index3 count_parts(const BasisTables& basis, Index group_points) {
  const auto at_most = [&](int d, Index unit, Index parts, Index stride) {
    while (parts > 1 && !can_cut(basis[d], unit, parts)) parts -= stride;
    return std::max<Index>(parts, 1);
  };
  Index3 parts{at_most(0, 1, divide_up(basis[0].size(), most_tile_points), 1),
               at_most(1, 1, divide_up(basis[1].size(), most_tile_points), 1),
               at_most(2, group_points, basis[2].size() / basis[2].order / 4 * 4, 4)};
  // A patch that is thin in z needs more tiles to occupy several threads.
  for (const int d : {1, 0}) {
    const Index more = round_up(parts[d], 4);
    if (std::none_of(parts.begin(), parts.end(), [](Index count) { return count % 4 == 0; }) &&
        more * least_tile_points <= basis[d].size() && can_cut(basis[d], 1, more))
      parts[d] = more;
  }
  return parts;
}

}  // namespace

PatchKernel::PatchKernel(const PatchIntegral& part)
    : offset_(part.space->offset()),
      field_points_(part.space->field_points()),
      size_(part.space->size()),
      components_(part.space->components()),
      weights_(part.space->rational() ? part.space->weights().data() : nullptr),
      stage_(part.law->row_stage(*part.space, double{})),
      mass_stage_(part.mass_law ? part.mass_law->row_stage(*part.space, double{}) : nullptr),
      per_point_(stage_->shape().data(*part.space)),
      pencils_(part.grid.basis[2]) {
  const BasisTables& basis = part.grid.basis;
  const Index3 parts = count_parts(basis, pencils_per_group() * Pencils::width);
  const Index groups = divide_up(pencils_.count(), pencils_per_group());
  for (Index block = 0; block <= parts[2]; ++block)
    block_starts_.push_back(even_cut(groups, parts[2], block));
  const Index3 counts{parts[0], parts[1], 1};
  Index points = 0;
  for_each_index(whole(counts), [&](const Index3& at) {
    const Box box = even_part(part.grid.size(), counts, at);
    Stream x(basis[0], box.begin[0], box.end[0], x_chunk, row_cell, point_cell, false);
    Stream y(basis[1], box.begin[1], box.end[1], y_chunk, spread_pitch(x.functions * line_cell),
             spread_pitch(x.functions * row_cell), true);
    const auto colour = static_cast<int>(at[0] % 2 * 2 + at[1] % 2 * 4);
    points = first_point(tiles_.emplace_back(Tile{box, colour, std::move(x), std::move(y), points}),
                         groups);
  });
  point_data_ =
      allocate_on_host<double>("dualdyn::point_data", points * per_point_ * Pencils::width);
  masses_ =
      allocate_on_host<double>("dualdyn::point_masses", mass_stage_ ? points * Pencils::width : 0);
}

std::vector<PatchKernel::Task> PatchKernel::tasks(int colour) const {
  std::vector<Task> all;
  for (Index block = colour % 2; block + 1 < static_cast<Index>(block_starts_.size()); block += 2) {
    for (Index tile = 0; tile < static_cast<Index>(tiles_.size()); ++tile) {
      if (tiles_[tile].colour == colour - colour % 2) all.push_back({tile, block});
    }
  }
  return all;
}

Index PatchKernel::scratch_registers() const {
  Index most = 0;
  for (const Tile& tile : tiles_)
    most =
        std::max(most, tile.y.function_registers + tile.y.point_registers + tile.x.point_registers);
  return most;
}

Cost PatchKernel::cost(const PatchIntegral& part) const {
  return stage_->cost(*part.space, part.grid, {2, 1, 0}, sizeof(double));
}

/// Strands beyond the last pencil repeat it. Their point data is zero.
Index PatchKernel::pencil_of(Index group, int strand) const {
  return components_ == 1 ? std::min(group * strands + strand, pencils_.count() - 1) : group;
}

Index PatchKernel::first_point(const Tile& tile, Index group) const {
  return tile.first_point +
         group * pencils_per_group() * tile.points.size()[0] * tile.points.size()[1];
}

Run PatchKernel::run_of(const Tile& tile, Index line, int strand, const double* in) const {
  const Index point = flatten({tile.x.first_function, tile.y.first_function + line, 0}, size_);
  return {in + (components_ == 1 ? 0 : strand * field_points_) + offset_ + point,
          weights_ ? weights_ + point : nullptr, tile.x.functions, size_[0] * size_[1],
          y_chunk * size_[0]};
}

void PatchKernel::prepare(const PatchIntegral& part, const Task& task) const {
  constexpr Index width = Pencils::width;
  const Tile& tile = tiles_[task.tile];
  const Index together = pencils_per_group();
  const Index row_points = tile.points.size()[0];
  for (Index group = block_starts_[task.block]; group < block_starts_[task.block + 1]; ++group) {
    double* const data = point_data_.data() + first_point(tile, group) * width * per_point_;
    double* const masses = mass_stage_ ? &masses_(first_point(tile, group) * width) : nullptr;
    Box box = tile.points;
    box.begin[2] = group * together * width;
    box.end[2] = std::min(box.end[2], (group + 1) * together * width);
    if (box.size()[2] < together * width) {
      const Index count = row_points * box.size()[1] * together * width;
      std::fill_n(data, count * per_point_, 0.0);
      if (masses) std::fill_n(masses, count, 0.0);
    }
    const auto store = [&](const Index3& at, const double* numbers) {
      const auto z = static_cast<std::size_t>(at[2] - box.begin[2]);
      const Index point = ((at[1] - box.begin[1]) * row_points + at[0] - box.begin[0]) * together +
                          static_cast<Index>(z / width);
      double* lane = data + point * per_point_ * width + z % width;
      for (Index n = 0; n < per_point_; ++n) lane[n * width] = numbers[n];
      if (masses) masses[point * width + z % width] = numbers[per_point_];
    };
    stage_->prepare_box(*part.space, part.grid, box, {2, 0, 1}, store, mass_stage_.get());
  }
}

template <bool WithValue>
void PatchKernel::apply_on_row(const Stream& x, Index first_point, double gain, V* row,
                               V* points) const {
  for (auto chunk = x.chunks.begin(); chunk + 1 != x.chunks.end(); ++chunk) {
    const Index point = first_point + chunk[0].points * pencils_per_group();
    interpolate_row<WithValue>(x, chunk[0].points, chunk[1].points, row, points);
    stage_->apply_on_cells({points, &x.point_offsets[chunk[0].points],
                            chunk[1].points - chunk[0].points,
                            as_simd(point_data_.data()) + point * per_point_,
                            gain != 0.0 ? as_simd(masses_.data()) + point : nullptr, gain});
    integrate_row<WithValue>(x, chunk[0].finished, chunk[1].finished, points, row);
  }
}

double PatchKernel::apply(const Task& task, const Arguments& arguments, V* scratch) const {
  const Tile& tile = tiles_[task.tile];
  const Stream& y = tile.y;
  V* const lines = scratch;
  V* const rows = lines + y.function_registers;
  V* const points = rows + y.point_registers;
  const double gain = mass_stage_ ? arguments.gain : 0.0;
  const Index row_points = tile.points.size()[0] * pencils_per_group();
  V energy{};
  for (Index group = block_starts_[task.block]; group < block_starts_[task.block + 1]; ++group) {
    const auto for_runs = [&](int begin, int end, const auto& visit) {
      for (int line = begin; line < end; ++line) {
        for (int strand = 0; strand < strands; ++strand) {
          visit(pencil_of(group, strand), run_of(tile, line, strand, arguments.in),
                lines + y.function_offsets[line] + 2 * strand);
        }
      }
    };
    for (auto chunk = y.chunks.begin(); chunk + 1 != y.chunks.end(); ++chunk) {
      for_runs(chunk[0].entered, chunk[1].entered, [&](Index pencil, const Run& run, V* cells) {
        pencils_.interpolate(pencil, run, cells);
      });
      interpolate_lines(y, chunk[0].points, chunk[1].points, tile.x.functions, lines, rows);
      for (int q = chunk[0].points; q < chunk[1].points; ++q) {
        const Index first = first_point(tile, group) + q * row_points;
        if (gain != 0.0 || weights_ != nullptr) {
          apply_on_row<true>(tile.x, first, gain, rows + y.point_offsets[q], points);
        } else {
          apply_on_row<false>(tile.x, first, gain, rows + y.point_offsets[q], points);
        }
      }
      integrate_lines(y, chunk[0].finished, chunk[1].finished, tile.x.functions, rows, lines);
      for_runs(chunk[0].finished, chunk[1].finished, [&](Index pencil, const Run& run, V* cells) {
        pencils_.integrate(pencil, cells, run, arguments.scale,
                           arguments.out + (run.in - arguments.in),
                           arguments.with_energy ? &energy : nullptr);
      });
    }
  }
  return sum_of_lanes<double>(energy);
}

}  // namespace dualdyn::lean
