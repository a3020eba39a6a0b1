#include "shells/shell_tiling.hpp"

#include <algorithm>
#include <utility>

namespace dualdyn {
namespace {

/// The end of the longest run from `begin` with at most so many points and functions.
Index end_of_run(const CurveTable& basis, Index begin, Index points, Index functions) {
  const Index last = std::min(static_cast<Index>(basis.first.size()), begin + points);
  Index end = begin + 1;
  while (end < last && basis.first[end] + basis.order - basis.first[begin] <= functions) ++end;
  return end;
}

}  // namespace

ShellTiling::ShellTiling(const std::vector<ShellPart>& parts, const ShellTileSizes& sizes)
    : width(sizes.width) {
  for (const ShellPart& part : parts) {
    const SurfaceGrid surface(*part.space, part.grid);
    cuts.emplace_back();
    add_tiles(part,
              {add_segments(surface.basis(0), sizes.segments), add_rows(surface.basis(1), sizes)});
  }
}

std::vector<ShellTiling::Run> ShellTiling::add_segments(const CurveTable& basis, int per_tile) {
  const auto first_segment = static_cast<Index>(segments.size());
  for (Index begin = 0, end = 0; begin < static_cast<Index>(basis.first.size()); begin = end) {
    end = end_of_run(basis, begin, width, ShellSegment::most_functions);
    const Index functions = basis.first[end - 1] + basis.order - basis.first[begin];
    const Index padded = round_up(functions, width);
    cuts.back().segment_of.resize(end, static_cast<Index>(segments.size()));
    segments.push_back({begin, static_cast<int>(end - begin), 0, static_cast<int>(functions),
                        static_cast<int>(padded), static_cast<Index>(tables.size())});
    tables.resize(tables.size() + 3 * width * (functions + padded));
    double* by_function = &tables[segments.back().table];
    double* by_point = by_function + 3 * width * functions;
    for_each_index(whole({basis.order, 3, end - begin}), [&](const Index3& at) {
      const auto [a, derivative, lane] = at;
      const Index function = basis.first[begin + lane] - basis.first[begin] + a;
      by_function[(3 * function + derivative) * width + lane] =
          by_point[(3 * lane + derivative) * padded + function] =
              basis.at(begin + lane, static_cast<int>(derivative))[a];
    });
  }
  const Index count = static_cast<Index>(segments.size()) - first_segment;
  const Index columns = divide_up(count, per_tile);
  std::vector<Run> runs;
  for (Index column = 0; column < columns; ++column) {
    Run run{first_segment + even_cut(count, columns, column),
            first_segment + even_cut(count, columns, column + 1), 0, 0};
    run.first = basis.first[segments[run.begin].first_point];
    for (Index i = run.begin; i < run.end; ++i) {
      ShellSegment& segment = segments[i];
      segment.first = static_cast<int>(basis.first[segment.first_point] - run.first);
      run.functions = segment.first + segment.functions;
      cuts.back().column_of.resize(segment.first_point + segment.points, column);
    }
    runs.push_back(run);
  }
  return runs;
}

std::vector<ShellTiling::Run> ShellTiling::add_rows(const CurveTable& basis,
                                                    const ShellTileSizes& sizes) {
  const auto count = static_cast<Index>(basis.first.size());
  const Index first_row = cuts.back().first_row = static_cast<Index>(rows.size());
  const auto table = static_cast<Index>(tables.size());
  tables.insert(tables.end(), basis.numbers.begin(), basis.numbers.end());
  tables.resize(round_up(static_cast<Index>(tables.size()), width));
  const Index even_rows = divide_up(count, divide_up(count, sizes.rows));
  std::vector<Run> runs;
  for (Index begin = 0, end = 0; begin < count; begin = end) {
    end = end_of_run(basis, begin, even_rows, sizes.row_functions);
    for (Index j = begin; j < end; ++j)
      rows.push_back(
          {static_cast<int>(basis.first[j] - basis.first[begin]), table + 3 * j * basis.order});
    cuts.back().band_of.resize(end, static_cast<Index>(runs.size()));
    runs.push_back(
        {first_row + begin, first_row + end, basis.first[begin], rows.back().first + basis.order});
  }
  return runs;
}

void ShellTiling::add_tiles(const ShellPart& part, const std::array<std::vector<Run>, 2>& runs) {
  const Space& space = *part.space;
  const Index3 counts{static_cast<Index>(runs[0].size()), static_cast<Index>(runs[1].size()), 1};
  Cuts& own = cuts.back();
  own.first_tile = static_cast<Index>(tiles.size());
  own.end_tile = own.first_tile + product(counts);
  own.columns = counts[0];
  const auto first_weight = static_cast<Index>(weights.size());
  weights.insert(weights.end(), space.weights().begin(), space.weights().end());
  for_each_index(whole(counts), [&](const Index3& at) {
    const Run& column = runs[0][at[0]];
    const Run& band = runs[1][at[1]];
    ShellTile tile{};
    tile.section = part.section;
    tile.order = space.knots()[1].degree() + 1;
    tile.numbers = part.numbers;
    tile.first_segment = column.begin;
    tile.segments = static_cast<int>(column.end - column.begin);
    tile.first_row = band.begin;
    tile.rows = static_cast<int>(band.end - band.begin);
    Box earlier;  // the tiles that reach into this one
    for (int d = 0; d < 2; ++d) {
      const Run& run = runs[d][at[d]];
      tile.functions[d] = static_cast<int>(run.functions);
      tile.owned[d] = static_cast<int>(
          at[d] + 1 < counts[d] ? std::min(run.functions, runs[d][at[d] + 1].first - run.first)
                                : run.functions);
      Index& from = earlier.begin[d] = at[d];
      while (from > 0 && runs[d][from - 1].first + runs[d][from - 1].functions > run.first) --from;
      earlier.end[d] = at[d] + 1;
    }
    tile.pitch = space.size()[0];
    const Index corner = column.first + tile.pitch * band.first;
    tile.corner = space.offset() + corner;
    tile.weights = space.rational() ? first_weight + corner : -1;
    const Index own_chunks = Index{tile.segments} * tile.rows;
    tile.first_chunk = std::exchange(chunks, chunks + own_chunks);
    tile.data = std::exchange(data_size, data_size + own_chunks * width * part.numbers);
    tile.sums = std::exchange(sums_size, sums_size + 3 * column.functions * band.functions);
    const Index row_numbers = part.grid.whole_size[0];
    tile.row_numbers = static_cast<double>(row_numbers);
    tile.first_number = static_cast<double>(PointNumbering::first(space, part.grid) +
                                            row_numbers * (band.begin - own.first_row));
    tile.overlaps[0] = static_cast<Index>(overlaps.size());
    for_each_index(earlier, [&](const Index3& other) {
      if (other == at) return;
      const ShellTile& source = tiles[own.first_tile + flatten(other, counts)];
      const auto u = static_cast<int>(column.first - runs[0][other[0]].first);
      const auto v = static_cast<int>(band.first - runs[1][other[1]].first);
      overlaps.push_back({source.sums + u + v * source.functions[0],
                          source.functions[0],
                          source.functions[0] * source.functions[1],
                          {std::min(tile.owned[0], source.functions[0] - u),
                           std::min(tile.owned[1], source.functions[1] - v)}});
    });
    tile.overlaps[1] = static_cast<Index>(overlaps.size());
    tiles.push_back(tile);
  });
}

ShellTiling::Place ShellTiling::place(std::size_t part, const Index3& at) const {
  const Cuts& own = cuts[part];
  const ShellTile& tile =
      tiles[own.first_tile + own.column_of[at[0]] + own.columns * own.band_of[at[1]]];
  const Index segment = own.segment_of[at[0]];
  const Index chunk =
      (segment - tile.first_segment) * tile.rows + own.first_row + at[1] - tile.first_row;
  const auto lane = static_cast<int>(at[0] - segments[segment].first_point);
  return {tile.first_chunk + chunk, tile.data + chunk * width * tile.numbers + lane, lane};
}

}  // namespace dualdyn
