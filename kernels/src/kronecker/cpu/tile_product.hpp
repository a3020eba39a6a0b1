#pragma once

#include <algorithm>
#include <array>

#include "kronecker/cpu/band_rows.hpp"
#include "kronecker/cpu/band_tables.hpp"

namespace dualdyn::band {

/// What the tiles of a patch share.
struct PatchPasses {
  explicit PatchPasses(const KroneckerSum& sum)
      : offset(sum.offset),
        field_points(sum.field_points),
        size(sum.size()),
        reach{sum.reach(0), sum.reach(1), sum.reach(2)},
        passes{Passes::for_reach(sum.reach(0)), Passes::for_reach(sum.reach(1)),
               Passes::for_reach(sum.reach(2))},
        plans(plan_passes(sum)) {
    for (const BandPlan& plan : plans) tables.emplace_back(sum, plan);
  }

  Index offset;
  Index field_points;
  Index3 size;
  Index3 reach;
  std::array<Passes, 3> passes;
  std::vector<BandPlan> plans;
  std::vector<Tables> tables;
};

/// One plan on one tile. It streams through the planes with a ring of those that the band reaches.
class TileProduct {
 public:
  TileProduct(const PatchPasses& patch, const BandPlan& plan, const Box& tile)
      : offset_(patch.offset),
        field_points_(patch.field_points),
        size_(patch.size),
        reach_(patch.reach),
        passes_(patch.passes),
        plan_(plan),
        tile_(tile) {
    for (int d = 0; d < 3; ++d) {
      halo_.begin[d] = std::max<Index>(0, tile.begin[d] - reach_[d]);
      halo_.end[d] = std::min(size_[d], tile.end[d] + reach_[d]);
    }
    pitch_ = divide_up(halo_.size()[0], width);
    plane_ = round_up(divide_up(halo_.size()[0] * halo_.size()[1], width), plane_block);
    for (const BandPlan::Output& output : plan.outputs)
      line_terms_ = std::max(line_terms_, static_cast<Index>(output.lines.size()));
    // The rows that a wide band reads for all terms do not fit in the first-level cache. So it
    // takes one term through several groups of rows.
    groups_ = reach_[1] > 5 ? std::min<Index>(16, divide_up(tile.size()[1], row_group)) : 1;
  }

  /// The rings; the slots and the rows before their last pass, with guards around both for the taps
  /// beyond the patch; and the finished rows.
  Index scratch_registers() const {
    return ring_registers() + plan_.slots * plane_ + 3 * guard() +
           (groups_ * line_terms_ + 1) * row_group * pitch_;
  }

  void run(const Tables& tables, const BandArguments& arguments, double* scratch,
           Products& products) {
    rings_ = as_simd(scratch);
    slots_ = rings_ + ring_registers() + guard();
    rows_ = slots_ + plan_.slots * plane_ + guard();
    results_ = rows_ + groups_ * line_terms_ * row_group * pitch_ + guard();
    // Taps beyond the patch have zero factors, but what they read has to be finite.
    std::fill(slots_ - guard(), slots_, Register{});
    std::fill(rows_ - guard(), results_, Register{});
    for (Index k = tile_.begin[2] - reach_[2]; k < tile_.begin[2] + reach_[2]; ++k)
      load_plane(arguments, k);
    for (Index k = tile_.begin[2]; k < tile_.end[2]; ++k) {
      load_plane(arguments, k + reach_[2]);
      fill_slots(tables, k);
      for (Index j = tile_.begin[1]; j < tile_.end[1]; j += groups_ * row_group) {
        groups_ > 1 ? finish_rows<true>(tables, arguments, j, k, products)
                    : finish_rows<false>(tables, arguments, j, k, products);
      }
    }
  }

 private:
  static constexpr std::size_t most_terms = 16;

  Index taps(int direction) const { return 2 * reach_[direction] + 1; }
  Index guard() const { return (reach_[1] + row_group) * pitch_ + divide_up(max_degree, width); }
  Index ring_registers() const {
    return static_cast<Index>(plan_.inputs.size()) * taps(2) * plane_;
  }

  /// Enters a plane in the ring. It is read where it lies if it is in one piece and needs no
  /// scaling. A plane beyond the patch has zero factors, so the nearest one stands in.
  void load_plane(const BandArguments& arguments, Index k) {
    const Index place = (k + taps(2)) % taps(2);
    const Index3 extent = halo_.size();
    const Index corner =
        offset_ +
        flatten({halo_.begin[0], halo_.begin[1], std::clamp<Index>(k, 0, size_[2] - 1)}, size_);
    const bool whole_rows = extent[0] == size_[0];
    for (std::size_t input = 0; input < plan_.inputs.size(); ++input) {
      const Index base = plan_.inputs[input].component * field_points_;
      if (whole_rows && arguments.diagonal == nullptr &&
          corner + plane_ * width <= offset_ + product(size_)) {
        planes_[input][place] = arguments.in + base + corner;
        continue;
      }
      double* copy = reinterpret_cast<double*>(
          rings_ + (static_cast<Index>(input) * taps(2) + place) * plane_);
      const Index run = whole_rows ? extent[0] * extent[1] : extent[0];
      for (Index done = 0, point = corner; done < extent[0] * extent[1];
           done += run, point += size_[0]) {
        load_row(arguments, base + point, point, run, copy + done);
      }
      std::fill(copy + extent[0] * extent[1], copy + plane_ * width, 0.0);
      planes_[input][place] = copy;
    }
  }

  void fill_slots(const Tables& tables, Index k) const {
    Register* slot = slots_;
    for (std::size_t input = 0; input < plan_.inputs.size(); ++input) {
      const auto outputs = static_cast<Index>(plan_.inputs[input].matrices.size());
      passes_[2].planes[outputs - 1](planes_[input].data(),
                                     &tables.planes[input][k * taps(2) * outputs], taps(2), plane_,
                                     slot);
      slot += outputs * plane_;
    }
    for (const BandPlan::Mix& mix : plan_.mixes) {
      std::fill_n(slot, plane_, Register{});
      for (const auto& [factor, source] : mix) {
        for (Index i = 0; i < plane_; ++i) slot[i] += factor * slots_[source * plane_ + i];
      }
      slot += plane_;
    }
  }

  /// Fetches what the store of a group of rows will read, while the group is being computed.
  [[gnu::always_inline]] void prefetch_results(const BandArguments& arguments, int component,
                                               Index first, Index k) const {
    for (Index row = first; row < std::min(first + row_group, tile_.end[1]); ++row) {
      const Index entry =
          component * field_points_ + offset_ + flatten({tile_.begin[0], row, k}, size_);
      prefetch(arguments.out + entry, tile_.size()[0]);
      if (arguments.other != nullptr) prefetch(arguments.other + entry, tile_.size()[0]);
    }
  }

  /// The group of rows from `begin` on, or `Several` of them.
  template <bool Several>
  void finish_rows(const Tables& tables, const BandArguments& arguments, Index begin, Index k,
                   Products& products) const {
    const std::vector<double>* row_table = tables.rows.data();
    const HostArray<double>* line_table = tables.lines.data();
    const Index groups =
        Several ? std::min(groups_, divide_up(tile_.end[1] - begin, row_group)) : 1;
    const Index group_pitch = line_terms_ * row_group * pitch_;
    for (const BandPlan::Output& output : plan_.outputs) {
      std::array<const Register*, most_terms> factors;
      Index terms = 0;
      for (const BandPlan::LineTerm& line : output.lines) {
        for (Index group = 0; group < groups; ++group) {
          const Index first = begin + group * row_group;
          if (Several && terms == 0) prefetch_results(arguments, output.component, first, k);
          std::array<RowSource, most_terms> sources;
          for (std::size_t i = 0; i < line.rows.size(); ++i) {
            sources[i] = {reinterpret_cast<const double*>(slots_ + line.rows[i].slot * plane_) +
                              (first - reach_[1] - halo_.begin[1]) * halo_.size()[0],
                          &row_table[i][first * (taps(1) + row_group - 1)]};
          }
          passes_[1].rows(sources.data(), static_cast<Index>(line.rows.size()), taps(1),
                          halo_.size()[0], pitch_,
                          rows_ + group * group_pitch + terms * row_group * pitch_);
        }
        row_table += line.rows.size();
        factors[terms++] = as_simd((line_table++)->data()) + tile_.begin[0] / width * taps(0);
      }
      for (Index group = 0; group < groups; ++group) {
        const Index first = begin + group * row_group;
        passes_[0].lines(factors.data(), terms, taps(0),
                         reinterpret_cast<const double*>(rows_ + group * group_pitch) +
                             tile_.begin[0] - halo_.begin[0] - reach_[0],
                         pitch_, divide_up(tile_.size()[0], width), results_);
        const Index rows = std::min<Index>(row_group, tile_.end[1] - first);
        for (Index r = 0; r < rows; ++r) {
          const Index point = offset_ + flatten({tile_.begin[0], first + r, k}, size_);
          store_row(arguments, output.component * field_points_ + point, point, tile_.size()[0],
                    reinterpret_cast<double*>(results_ + r * pitch_), products);
        }
      }
    }
  }

  Index offset_;
  Index field_points_;
  Index3 size_;
  Index3 reach_;
  const std::array<Passes, 3>& passes_;
  const BandPlan& plan_;
  Box tile_;
  Box halo_;         // the tile and all that it reads
  Index pitch_ = 0;  // registers in a row of the halo
  Index plane_ = 0;  // and in a plane
  Index line_terms_ = 0;
  Index groups_ = 1;  // of rows, that are finished together
  std::array<std::array<const double*, 2 * max_degree + 1>, 3> planes_{};  // the ring of each input
  Register* rings_ = nullptr;
  Register* slots_ = nullptr;
  Register* rows_ = nullptr;
  Register* results_ = nullptr;
};

}  // namespace dualdyn::band
