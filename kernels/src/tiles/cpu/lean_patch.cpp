#include "tiles/cpu/lean_patch.hpp"

#include <algorithm>

namespace dualdyn::lean {
namespace {

// The buffers of a tile should stay in the second-level cache, which limits its rows. Its depth is
// free, but each cut repeats the contraction along x on p planes.
constexpr Index most_row_points = 64;
constexpr Index most_plane_points = 128;
constexpr Index row_chunk = 8;
constexpr Index plane_chunk = 4;
constexpr Index enough_tasks = 4;  // of one colour
constexpr Index groups_per_block = 14;

/// An odd number of cache lines spreads the slots over the cache's sets.
Index spread_pitch(Index registers) {
  constexpr Index line = std::max(1, 64 / simd_bytes);
  return (divide_up(registers, line) | 1) * line;
}

}  // namespace

Index PatchKernel::Tile::shared_line(Index plane, Index row) const {
  const Index whole_planes = std::max<Index>(0, plane - owned_planes);
  return (plane - whole_planes) * (y.functions - owned_rows) + whole_planes * y.functions + row -
         owned_rows_of(plane);
}

PatchKernel::PatchKernel(const PatchIntegral& part)
    : offset_(part.space->offset()),
      field_points_(part.space->field_points()),
      size_(part.space->size()),
      components_(part.space->components()),
      weights_(part.space->rational() ? part.space->weights().data() : nullptr),
      stage_(part.law->row_stage(*part.space, double{})),
      mass_stage_(part.mass_law ? part.mass_law->row_stage(*part.space, double{}) : nullptr),
      per_point_(stage_->shape().data(*part.space)),
      pencils_(part.grid.basis[0], size_[0]) {
  const BasisTables& basis = part.grid.basis;
  const Index3 size = part.grid.size();
  const Index3 counts{1, divide_up(size[1], most_row_points),
                      divide_up(size[2], most_plane_points)};
  cut_blocks(2 * divide_up(enough_tasks, product(counts)));
  Index points = 0;
  Index shared = 0;
  for_each_index(whole(counts), [&](const Index3& at) {
    const Box box = even_part(size, counts, at);
    Stream y(basis[1], box.begin[1], box.end[1], row_chunk, row_cell, point_cell, false);
    Stream z(basis[2], box.begin[2], box.end[2], plane_chunk,
             spread_pitch(y.functions * plane_cell), spread_pitch(y.functions * row_cell), true);
    const auto owned = [&](int d, const Stream& own) -> Index {
      if (box.end[d] == size[d]) return own.functions;
      return std::min<Index>(own.functions, basis[d].first[box.end[d]] - own.first_function);
    };
    const Index rows = owned(1, y);
    const Index planes = owned(2, z);
    const Tile& tile =
        tiles_.emplace_back(Tile{box, std::move(y), std::move(z), rows, planes, points, shared});
    points = first_point(tile, block_starts_.back());
    shared += tile.shared_lines();
  });
  point_data_ =
      allocate_on_host<double>("dualdyn::point_data", points * per_point_ * Pencils::width);
  masses_ =
      allocate_on_host<double>("dualdyn::point_masses", mass_stage_ ? points * Pencils::width : 0);
  shared_lines_ = zeros_on_host("dualdyn::shared_lines", shared * size_[0] * components_, 1);
}

/// Makes an even number of blocks, or one, such that no two of one colour overlap.
void PatchKernel::cut_blocks(Index wanted) {
  const Index groups = divide_up(pencils_.count(), pencils_per_group());
  const auto is_safe = [&] {
    for (std::size_t block = 2; block + 1 < block_starts_.size(); ++block) {
      const Index gap_begin = block_starts_[block - 1] * pencils_per_group();
      const Index gap_end = block_starts_[block] * pencils_per_group();
      Index below = 0;
      Index above = size_[0];
      for (Index p = 0; p < gap_begin; ++p) below = std::max(below, pencils_.written_end(p));
      for (Index p = gap_end; p < pencils_.count(); ++p)
        above = std::min(above, pencils_.written_begin(p));
      if (above < below) return false;
    }
    return true;
  };
  Index count = std::min(groups, std::max(wanted, pencils_.count() / groups_per_block)) / 2 * 2;
  for (;; count = count * 3 / 8 * 2) {
    block_starts_.clear();
    for (Index block = 0; block <= std::max<Index>(1, count); ++block)
      block_starts_.push_back(even_cut(groups, std::max<Index>(1, count), block));
    if (is_safe()) return;
  }
}

std::vector<PatchKernel::Task> PatchKernel::tasks(int colour) const {
  std::vector<Task> all;
  for (Index tile = 0; tile < static_cast<Index>(tiles_.size()); ++tile) {
    for (Index block = colour; block + 1 < static_cast<Index>(block_starts_.size()); block += 2)
      all.push_back({tile, block});
  }
  return all;
}

Index PatchKernel::scratch_registers() const {
  Index most = 0;
  for (const Tile& tile : tiles_)
    most =
        std::max(most, tile.z.function_registers + tile.z.point_registers + tile.y.point_registers);
  return most;
}

Cost PatchKernel::cost(const PatchIntegral& part) const {
  return stage_->cost(*part.space, part.grid, {0, 2, 1}, sizeof(double));
}

/// Strands beyond the last pencil repeat it. Their point data is zero.
Index PatchKernel::pencil_of(Index group, int strand) const {
  return components_ == 1 ? std::min(group * strands + strand, pencils_.count() - 1) : group;
}

Index PatchKernel::first_point(const Tile& tile, Index group) const {
  return tile.first_point +
         group * pencils_per_group() * tile.points.size()[1] * tile.points.size()[2];
}

Lines PatchKernel::lines_of(const Tile& tile, Index plane, int strand, const double* in) const {
  const Index point = flatten({0, tile.y.first_function, tile.z.first_function + plane}, size_);
  return {in + (components_ == 1 ? 0 : strand * field_points_) + offset_ + point,
          weights_ ? weights_ + point : nullptr, tile.y.functions, size_[0]};
}

double* PatchKernel::shared_buffer(const Tile& tile, int component, Index plane, Index row) const {
  const Index line = components_ * tile.first_shared + component * tile.shared_lines() +
                     tile.shared_line(plane, row);
  return shared_lines_.data() + line * size_[0];
}

void PatchKernel::prepare(const PatchIntegral& part, const Task& task) const {
  constexpr Index width = Pencils::width;
  const Tile& tile = tiles_[task.tile];
  const Index together = pencils_per_group();
  const Index begin = first_point(tile, block_starts_[task.block]) * width;
  const Index end = first_point(tile, block_starts_[task.block + 1]) * width;
  std::fill(point_data_.data() + begin * per_point_, point_data_.data() + end * per_point_, 0.0);
  if (mass_stage_) std::fill(masses_.data() + begin, masses_.data() + end, 0.0);
  Box box = tile.points;
  box.begin[0] = block_starts_[task.block] * together * width;
  box.end[0] = std::min(box.end[0], block_starts_[task.block + 1] * together * width);
  const Index3 size = tile.points.size();
  const auto store = [&](const Index3& at, const double* data) {
    const Index pencil = at[0] / width;
    const Index group = together == 1 ? pencil : pencil / strands;
    const Index in_group = (at[2] - box.begin[2]) * size[1] + at[1] - box.begin[1];
    const Index point =
        tile.first_point + (group * size[1] * size[2] + in_group - group) * together + pencil;
    double* lane = point_data_.data() + point * per_point_ * width + at[0] % width;
    for (Index n = 0; n < per_point_; ++n) lane[n * width] = data[n];
    if (mass_stage_) masses_(point * width + at[0] % width) = data[per_point_];
  };
  stage_->prepare_box(*part.space, part.grid, box, {0, 1, 2}, store, mass_stage_.get());
}

template <bool WithValue>
void PatchKernel::apply_on_row(const Stream& y, Index first_point, double gain, V* row,
                               V* points) const {
  for (auto chunk = y.chunks.begin(); chunk + 1 != y.chunks.end(); ++chunk) {
    const Index point = first_point + chunk[0].points * pencils_per_group();
    interpolate_row<WithValue>(y, chunk[0].points, chunk[1].points, row, points);
    stage_->apply_on_cells({points, &y.point_offsets[chunk[0].points],
                            chunk[1].points - chunk[0].points,
                            as_simd(point_data_.data()) + point * per_point_,
                            gain != 0.0 ? as_simd(masses_.data()) + point : nullptr, gain});
    integrate_row<WithValue>(y, chunk[0].finished, chunk[1].finished, points, row);
  }
}

void PatchKernel::leave_plane(const Tile& tile, Index group, Index plane, const V* cells,
                              const Arguments& arguments, V* energy) const {
  const Index owned = tile.owned_rows_of(plane);
  const Index ahead = plane_chunk * size_[0] * size_[1];
  for (int strand = 0; strand < strands; ++strand) {
    const Index pencil = pencil_of(group, strand);
    Lines lines = lines_of(tile, plane, strand, arguments.in);
    const Index rest = std::exchange(lines.count, owned) - owned;
    pencils_.integrate(pencil, cells + 2 * strand, lines, arguments.scale,
                       arguments.out + (lines.in - arguments.in), ahead, energy);
    if (rest == 0) continue;
    const Index shift = owned * size_[0];
    pencils_.integrate(
        pencil, cells + owned * plane_cell + 2 * strand,
        {lines.in + shift, weights_ ? lines.weights + shift : nullptr, rest, size_[0]},
        arguments.scale, shared_buffer(tile, strand % components_, plane, owned), rest * size_[0],
        energy);
  }
}

double PatchKernel::apply(const Task& task, const Arguments& arguments, V* scratch) const {
  const Tile& tile = tiles_[task.tile];
  const Stream& z = tile.z;
  V* const planes = scratch;
  V* const rows = planes + z.function_registers;
  V* const points = rows + z.point_registers;
  const double gain = mass_stage_ ? arguments.gain : 0.0;
  const Index row_points = tile.points.size()[1] * pencils_per_group();
  const Index ahead = plane_chunk * size_[0] * size_[1];
  V energy{};
  for (Index group = block_starts_[task.block]; group < block_starts_[task.block + 1]; ++group) {
    for (auto chunk = z.chunks.begin(); chunk + 1 != z.chunks.end(); ++chunk) {
      for (int plane = chunk[0].entered; plane < chunk[1].entered; ++plane) {
        for (int strand = 0; strand < strands; ++strand) {
          pencils_.interpolate(pencil_of(group, strand),
                               lines_of(tile, plane, strand, arguments.in), ahead,
                               planes + z.function_offsets[plane] + 2 * strand);
        }
      }
      interpolate_planes(z, chunk[0].points, chunk[1].points, tile.y.functions, planes, rows);
      for (int q = chunk[0].points; q < chunk[1].points; ++q) {
        const Index first = first_point(tile, group) + q * row_points;
        if (gain != 0.0 || weights_ != nullptr) {
          apply_on_row<true>(tile.y, first, gain, rows + z.point_offsets[q], points);
        } else {
          apply_on_row<false>(tile.y, first, gain, rows + z.point_offsets[q], points);
        }
      }
      integrate_planes(z, chunk[0].finished, chunk[1].finished, tile.y.functions, rows, planes);
      for (int plane = chunk[0].finished; plane < chunk[1].finished; ++plane)
        leave_plane(tile, group, plane, planes + z.function_offsets[plane], arguments,
                    arguments.with_energy ? &energy : nullptr);
    }
  }
  return sum_of_lanes<double>(energy);
}

void PatchKernel::collect(Index plane, double* out) const {
  for (const Tile& tile : tiles_) {
    const Index own = plane - tile.z.first_function;
    if (own < 0 || own >= tile.z.functions) continue;
    const Index row = tile.owned_rows_of(own);
    for (int c = 0; c < components_; ++c) {
      double* source = shared_buffer(tile, c, own, row);
      double* target = out + c * field_points_ + offset_ +
                       flatten({0, tile.y.first_function + row, plane}, size_);
      for (Index i = 0; i < (tile.y.functions - row) * size_[0]; ++i)
        target[i] += std::exchange(source[i], 0.0);
    }
  }
}

}  // namespace dualdyn::lean
