#include "kronecker/band_product.hpp"

#include <algorithm>
#include <vector>

#include "kronecker/cpu/slab_tile.hpp"

namespace dualdyn {
namespace band {
namespace {

/// The part of a box in which a term's rows are not zero, with whole registers where there is room.
Box used_rows(const KroneckerSum& sum, const KroneckerSum::Term& term, const Box& given) {
  Box box = given;
  for (int d = 0; d < 3; ++d) {
    const BandMatrix& matrix = sum.matrices[d][term.matrix[d]];
    const auto is_zero = [&](Index row) { return matrix(row, row) == 0.0; };
    while (!box.empty() && is_zero(box.begin[d])) ++box.begin[d];
    while (!box.empty() && is_zero(box.end[d] - 1)) --box.end[d];
  }
  if (box.empty()) return box;
  const Index length = round_up(box.size()[0], width);
  box.end[0] = std::min(given.end[0], box.begin[0] + length);
  box.begin[0] = std::max(given.begin[0], box.end[0] - length);
  return box;
}

/// Into parts that begin at multiples of the unit from its own begin, and are no shorter than that.
std::vector<Range> cut_evenly(const Range& range, Index unit, Index longest) {
  const Index units = std::max<Index>(1, range.size() / unit);
  const Index count = std::min(units, divide_up(range.size(), longest));
  std::vector<Range> parts;
  for (Index part = 0; part < count; ++part)
    parts.push_back({range.begin + even_cut(units, count, part) * unit,
                     range.begin + even_cut(units, count, part + 1) * unit});
  parts.back().end = range.end;
  return parts;
}

/// Rows that lie in the same lines and planes.
struct Slab {
  std::vector<Range> runs;
  Range lines;
  Range planes;
};

/// The slabs at the two ends of the lines go together, since each line's end lies beside the next
/// one's begin in memory.
std::vector<Slab> slabs_of(const KroneckerSum& sum, const KroneckerSum::Term& term) {
  std::vector<Slab> slabs;
  for (const Box& given : sum.rows) {
    const Box box = used_rows(sum, term, given);
    if (box.empty()) continue;
    const Range lines{box.begin[1], box.end[1]};
    const Range planes{box.begin[2], box.end[2]};
    const std::vector<Range> runs = cut_evenly({box.begin[0], box.end[0]}, width, 160);
    if (runs.size() == 1 && !slabs.empty() && slabs.back().lines == lines &&
        slabs.back().planes == planes) {
      slabs.back().runs.push_back(runs.front());
      continue;
    }
    for (const Range& run : runs) slabs.push_back({{run}, lines, planes});
  }
  return slabs;
}

/// The ring of a tile's planes stays in the second-level cache. A cut across the lines repeats the
/// first pass on the band, and one across the planes two passes.
void add_tiles(const KroneckerSum& sum, const KroneckerSum::Term& term, const Slab& slab,
               std::vector<SlabTile>& tiles) {
  const Index plane_points = sum.dimension() == 3 ? 60'000 / (2 * sum.reach(2) + row_group) : 16384;
  Index line_points = 0;
  for (const Range& run : slab.runs) line_points += run.size();
  for (const Range& planes : cut_evenly(slab.planes, row_group, 128)) {
    for (const Range& lines :
         cut_evenly(slab.lines, row_group, divide_up(plane_points, line_points)))
      tiles.emplace_back(sum, term, slab.runs, lines, planes);
  }
}

class SlabProduct final : public BandProduct {
 public:
  SlabProduct(const Executor& executor, const char* label, const std::vector<KroneckerSum>& patches)
      : BandProduct(patches), executor_(executor), label_(label) {
    for (const KroneckerSum& sum : patches) {
      for (const KroneckerSum::Term& term : sum.terms) {
        for (const Slab& slab : slabs_of(sum, term)) add_tiles(sum, term, slab, tiles_);
      }
    }
    Index largest = 0;
    for (const SlabTile& tile : tiles_) largest = std::max(largest, tile.scratch_registers());
    scratch_ = WorkerScratch<double>("dualdyn::slab_scratch", largest * width);
  }

  void run(const BandArguments& arguments) override {
    run_tasks(executor_, label_, static_cast<Index>(tiles_.size()), arguments,
              [&](Index task, int worker, Products& products) {
                tiles_[task].run(arguments, as_simd(scratch_.of(worker)), products);
              });
  }

 private:
  const Executor& executor_;
  const char* label_;
  std::vector<SlabTile> tiles_;
  WorkerScratch<double> scratch_;
};

bool suits_slab_tiles(const KroneckerSum& sum) {
  const auto is_wide = [](const Box& rows) { return rows.size()[0] >= width; };
  return sum.dimension() > 1 && std::all_of(sum.rows.begin(), sum.rows.end(), is_wide);
}

}  // namespace
}  // namespace band

std::unique_ptr<BandProduct> make_lane_slab_product(const Executor& executor, const char* label,
                                                    const std::vector<KroneckerSum>& patches) {
  if (!std::all_of(patches.begin(), patches.end(), band::suits_slab_tiles))
    return make_lane_band_product(executor, label, patches);
  return std::make_unique<band::SlabProduct>(executor, label, patches);
}

}  // namespace dualdyn
