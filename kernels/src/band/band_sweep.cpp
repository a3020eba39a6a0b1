#include "band/band_sweep.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "band/band_passes.hpp"
#include "band/band_tables.hpp"

namespace dualdyn {
namespace {

constexpr Index row_group = 8;  // rows that take the last two passes together
constexpr std::size_t most_terms = 16;

/// Tiles have long rows, a ring of planes that fits the second-level cache, and are many.
std::vector<Box> cut_into_tiles(const Index3& size, bool coupled, Index width) {
  const Index3 units{divide_up(size[0], width), divide_up(size[1], row_group), size[2]};
  Index3 counts{divide_up(size[0], size[1] == 1 ? 2048 : (coupled ? 64 : 160)), 1, 1};
  const Index rows = std::max<Index>(1, (coupled ? 1024 : 3072) * counts[0] / size[0] / row_group);
  counts[1] = divide_up(units[1], rows);
  const Index wanted = std::min<Index>(16, product(size) / 8192 * 2);
  counts[2] = std::max(divide_up(size[2], 48),
                       std::min(size[2] / 8, divide_up(wanted, counts[0] * counts[1])));
  std::vector<Box> tiles;
  for_each_index(whole(counts), [&](const Index3& at) {
    const Box part = even_part(units, counts, at);
    tiles.push_back(intersection(whole(size),
                                 {{part.begin[0] * width, part.begin[1] * row_group, part.begin[2]},
                                  {part.end[0] * width, part.end[1] * row_group, part.end[2]}}));
  });
  return tiles;
}

/// One plan on one tile.
template <class Real>
class TileSweep {
 public:
  TileSweep(const Index3& size, const Index3& reach, const BandPlan& plan, const Box& tile)
      : size_(size), reach_(reach), plan_(plan), tile_(tile) {
    for (int d = 0; d < 3; ++d) {
      halo_.begin[d] = std::max<Index>(0, tile.begin[d] - reach[d]);
      halo_.end[d] = std::min(size[d], tile.end[d] + reach[d]);
    }
    pitch_ = divide_up(halo_.size()[0], width);
    plane_ = pitch_ * halo_.size()[1];
    for (const BandPlan::Output& output : plan.outputs) {
      line_terms_ = std::max(line_terms_, static_cast<Index>(output.lines.size()));
    }
  }

  /// Rings, slots, the rows before their last pass with a guard on both sides, and those after it.
  Index scratch_registers() const {
    return ring_registers() + plan_.slots * plane_ + 2 * guard +
           (line_terms_ + 1) * row_group * pitch_;
  }

  /// Adds to the two products of the arguments.
  void run(const BandTables<Real>& tables, const SweepArguments& arguments, Real* scratch,
           std::array<double, 2>& products) {
    rings_ = as_simd(scratch);
    slots_ = rings_ + ring_registers();
    rows_ = slots_ + plan_.slots * plane_ + guard;
    results_ = rows_ + line_terms_ * row_group * pitch_ + guard;
    // Taps beyond the patch have zero factors, but what they read has to be finite.
    std::fill(rows_ - guard, results_, V{});
    for (Index k = tile_.begin[2] - reach_[2]; k < tile_.begin[2] + reach_[2]; ++k) {
      load_plane(arguments, k);
    }
    for (Index k = tile_.begin[2]; k < tile_.end[2]; ++k) {
      load_plane(arguments, k + reach_[2]);
      pass_across_planes(tables, k);
      for (Index j = tile_.begin[1]; j < tile_.end[1]; j += row_group) {
        finish_rows(tables, arguments, j, k, products);
      }
    }
  }

 private:
  using V = Simd<Real>;
  static constexpr Index width = lanes<Real>;
  static constexpr Index guard = divide_up(max_degree, width) + 1;

  Index taps(int direction) const { return 2 * reach_[direction] + 1; }
  Index ring_registers() const {
    return static_cast<Index>(plan_.inputs.size()) * taps(2) * plane_;
  }

  void load_plane(const SweepArguments& arguments, Index k) const {
    V* plane = rings_ + (k + taps(2)) % taps(2) * plane_;
    const Index count = halo_.size()[0];
    for (const BandPlan::Input& input : plan_.inputs) {
      if (k < 0 || k >= size_[2]) {
        std::fill_n(plane, plane_, V{});
      } else {
        for (Index j = halo_.begin[1]; j < halo_.end[1]; ++j) {
          const Index point = flatten({halo_.begin[0], j, k}, size_);
          const double* source = arguments.in + input.component * product(size_) + point;
          V* row = plane + (j - halo_.begin[1]) * pitch_;
          row[pitch_ - 1] = V{};
          Real* target = reinterpret_cast<Real*>(row);
          if (const double* diagonal = arguments.diagonal) {
            for (Index i = 0; i < count; ++i)
              target[i] = static_cast<Real>(diagonal[point + i] * source[i]);
          } else {
            for (Index i = 0; i < count; ++i) target[i] = static_cast<Real>(source[i]);
          }
        }
      }
      plane += taps(2) * plane_;
    }
  }

  void pass_across_planes(const BandTables<Real>& tables, Index k) const {
    constexpr std::array combine{&combine_rows<1, Real>, &combine_rows<2, Real>,
                                 &combine_rows<3, Real>, &combine_rows<4, Real>};
    V* slot = slots_;
    for (std::size_t input = 0; input < plan_.inputs.size(); ++input) {
      const auto outputs = static_cast<Index>(plan_.inputs[input].matrices.size());
      const Taps<Real> ring{rings_ + input * taps(2) * plane_,
                            &tables.planes[input][k * taps(2) * outputs]};
      combine[outputs - 1](&ring, 1, taps(2), plane_, plane_, slot, plane_);
      slot += outputs * plane_;
    }
    for (const BandPlan::Mix& mix : plan_.mixes) {
      std::array<Real, most_terms> factors;
      std::array<Taps<Real>, most_terms> terms;
      for (std::size_t i = 0; i < mix.size(); ++i) {
        factors[i] = static_cast<Real>(mix[i].first);
        terms[i] = {slots_ + mix[i].second * plane_, &factors[i]};
      }
      combine_rows<1>(terms.data(), static_cast<Index>(mix.size()), 1, 0, plane_, slot, 0);
      slot += plane_;
    }
  }

  void finish_rows(const BandTables<Real>& tables, const SweepArguments& arguments, Index first,
                   Index k, std::array<double, 2>& products) const {
    const Index count = std::min(row_group, tile_.end[1] - first);
    const std::vector<Real>* row_table = tables.rows.data();
    const HostArray<Real>* line_table = tables.lines.data();
    for (const BandPlan::Output& output : plan_.outputs) {
      std::array<const V*, most_terms> factors;
      Index terms = 0;
      for (const BandPlan::LineTerm& line : output.lines) {
        for (Index r = 0; r < count; ++r) {
          pass_across_rows(line, row_table, first + r, rows_ + (terms * row_group + r) * pitch_);
        }
        row_table += line.rows.size();
        factors[terms++] = as_simd((line_table++)->data());
      }
      pass_along_rows(factors.data(), terms, count);
      for (Index r = 0; r < count; ++r) {
        store_row(arguments, reinterpret_cast<const Real*>(results_ + r * pitch_), output.component,
                  flatten({tile_.begin[0], first + r, k}, size_), products);
      }
    }
  }

  void pass_across_rows(const BandPlan::LineTerm& line, const std::vector<Real>* tables, Index j,
                        V* out) const {
    const Index begin = std::max<Index>(0, j - reach_[1]);
    const Index end = std::min(size_[1], j + reach_[1] + 1);
    std::array<Taps<Real>, most_terms> terms;
    for (std::size_t i = 0; i < line.rows.size(); ++i) {
      terms[i] = {slots_ + line.rows[i].slot * plane_ + (begin - halo_.begin[1]) * pitch_,
                  &tables[i][j * taps(1) + begin - j + reach_[1]]};
    }
    combine_rows<1>(terms.data(), static_cast<Index>(line.rows.size()), end - begin, pitch_, pitch_,
                    out, 0);
  }

  void pass_along_rows(const V* const* factors, Index terms, Index rows) const {
    const Real* in = reinterpret_cast<const Real*>(rows_) - halo_.begin[0] - reach_[0];
    for (Index i = tile_.begin[0]; i < tile_.end[0]; i += width) {
      V* out = results_ + (i - tile_.begin[0]) / width;
      if (rows == 1 && terms == 1) {
        filter_rows<1>(factors, i / width * taps(0), 1, taps(0), in + i, 0, out, 0);
      } else {
        filter_rows<row_group>(factors, i / width * taps(0), terms, taps(0), in + i, pitch_ * width,
                               out, pitch_);
      }
    }
  }

  void store_row(const SweepArguments& arguments, const Real* result, int component, Index point,
                 std::array<double, 2>& products) const {
    const Index offset = component * product(size_) + point;
    const Index count = tile_.size()[0];
    const auto finish = [&](const auto& value) {
      double* out = arguments.out + offset;
      const double scale = arguments.scale;
      if (arguments.accumulate) {
        for (Index i = 0; i < count; ++i) out[i] += scale * value(i);
      } else {
        for (Index i = 0; i < count; ++i) out[i] = scale * value(i);
      }
      if (arguments.product_with_in)
        products[0] += product_with(arguments.in + offset, count, value);
      if (arguments.product_with_other)
        products[1] += product_with(arguments.other + offset, count, value);
    };
    if (arguments.diagonal != nullptr) {
      finish([result, diagonal = arguments.diagonal + point](Index i) {
        return diagonal[i] * result[i];
      });
    } else {
      finish([result](Index i) { return static_cast<double>(result[i]); });
    }
  }

  template <class Value>
  static double product_with(const double* field, Index count, const Value& value) {
    Simd<double> sums{};
    Index i = 0;
    for (; i + lanes<double> <= count; i += lanes<double>) {
      Simd<double> values;
      DUALDYN_UNROLL
      for (Index lane = 0; lane < lanes<double>; ++lane) values[lane] = value(i + lane);
      sums += values * load(field + i);
    }
    double sum = sum_of_lanes<double>(sums);
    for (; i < count; ++i) sum += value(i) * field[i];
    return sum;
  }

  Index3 size_;
  Index3 reach_;
  const BandPlan& plan_;
  Box tile_;
  Box halo_;         // the tile and all that it reads
  Index pitch_ = 0;  // registers in a row of the halo
  Index plane_ = 0;  // and in a plane
  Index line_terms_ = 0;
  V* rings_ = nullptr;
  V* slots_ = nullptr;
  V* rows_ = nullptr;
  V* results_ = nullptr;
};

template <class Real>
class TiledBandSweep final : public BandSweep {
 public:
  TiledBandSweep(std::string label, const KroneckerSum& sum)
      : label_(std::move(label)),
        size_(sum.size()),
        reach_{sum.reach(0), sum.reach(1), sum.reach(2)},
        plans_(plan_passes(sum)),
        tiles_(cut_into_tiles(size_, plans_.front().inputs.size() > 1, lanes<Real>)),
        products_(tiles_.size()) {
    Index largest = 0;
    for (const BandPlan& plan : plans_) {
      tables_.emplace_back(sum, plan);
      for (const Box& tile : tiles_) {
        largest = std::max(largest, TileSweep<Real>(size_, reach_, plan, tile).scratch_registers());
      }
    }
    scratch_ = WorkerScratch<Real>("dualdyn::band_scratch", largest * lanes<Real>);
  }

  void run(const SweepArguments& arguments) override {
    for_each_task(label_, static_cast<Index>(tiles_.size()), [&](Index tile, int worker) {
      std::array<double, 2> products{};
      for (std::size_t plan = 0; plan < plans_.size(); ++plan) {
        TileSweep<Real>(size_, reach_, plans_[plan], tiles_[tile])
            .run(tables_[plan], arguments, scratch_.of(worker), products);
      }
      products_[tile] = products;
    });
    const std::array totals{arguments.product_with_in, arguments.product_with_other};
    for (int which = 0; which < 2; ++which) {
      if (totals[which] == nullptr) continue;
      *totals[which] = 0.0;
      for (const auto& products : products_) *totals[which] += products[which];
    }
  }

 private:
  std::string label_;
  Index3 size_;
  Index3 reach_;
  std::vector<BandPlan> plans_;
  std::vector<BandTables<Real>> tables_;
  std::vector<Box> tiles_;
  std::vector<std::array<double, 2>> products_;
  WorkerScratch<Real> scratch_;
};

}  // namespace

template <class Real>
std::unique_ptr<BandSweep> make_band_sweep(const std::string& label, const KroneckerSum& sum) {
  return std::make_unique<TiledBandSweep<Real>>(label, sum);
}

template std::unique_ptr<BandSweep> make_band_sweep<double>(const std::string&,
                                                            const KroneckerSum&);

}  // namespace dualdyn
