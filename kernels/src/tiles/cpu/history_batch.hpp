#pragma once

#include <algorithm>
#include <type_traits>

#include "tiles/cpu/row_contractions.hpp"

namespace dualdyn {

/// How many points of a row a law with history takes in one call of its `apply_together`, if any.
template <class Law, class = void>
inline constexpr int points_together = 0;
template <class Law>
inline constexpr int points_together<Law, std::void_t<decltype(Law::together)>> = Law::together;

/// A law with history is too long to share the registers with the contractions. So a few points of
/// a row are interpolated first, then all get the law, and then all are integrated.
template <class Real, class Law, class Contractions>
class HistoryBatch {
 public:
  using V = Simd<Real>;
  using Sums = RowSums<Real>;
  static constexpr bool in_one_call = points_together<Law> != 0;
  static constexpr int most_points = in_one_call ? points_together<Law> : 4;

  /// Takes the points from `begin` on. Order 0 stands for any. Only a law that has
  /// `apply_together` adds to the `sums`, which may be null.
  template <int Order>
  static void apply(const Law& law, const Row<Real>& row, Index begin, V& least_volume,
                    Sums* sums) {
    const int order = Order > 0 ? Order : row.order;
    const auto count = static_cast<int>(std::min<Index>(most_points, row.points - begin));
    const Real* table = row.table + 2 * order * begin;
    const Index* first = row.first + begin;
    V* data = row.data + data_size * begin;
    V slopes[most_points][components][dim];
    for (int k = 0; k < count; ++k) {
      Fetch{data}(k, 0);
      const V* in = row.in + (first[k] - row.origin) * Contractions::pitch;
      optimiser_barrier(in);
      State state;
      Contractions::interpolate_point(table + 2 * order * k, order, in, state);
      Contractions::subtract_weight_slope(data + k * data_size, state);
      DUALDYN_UNROLL
      for (int i = 0; i < components * dim; ++i)
        slopes[k][i / dim][i % dim] = state.slope[i / dim][i % dim];
    }
    const V volume = apply_law(law, data, count, *row.increment, slopes, sums);
    least_volume = volume < least_volume ? volume : least_volume;
    for (int k = 0; k < count;) {
      V* out = row.out + (first[k] - row.origin) * Contractions::pitch;
      optimiser_barrier(out);
      const auto integrate_points = [&](auto points) {
        constexpr int size = decltype(points)::value;
        State states[size];
        DUALDYN_UNROLL
        for (int n = 0; n < size; ++n) {
          DUALDYN_UNROLL
          for (int i = 0; i < components * dim; ++i)
            states[n].slope[i / dim][i % dim] = slopes[k + n][i / dim][i % dim];
          Contractions::test_weight_slope(data + (k + n) * data_size, states[n]);
        }
        DUALDYN_UNROLL
        for (int a = 0; a < order; ++a)
          Contractions::template integrate<size>(table + 2 * order * k + a, order, states,
                                                 out + a * Contractions::pitch);
      };
      if (Contractions::pairs && Order > 0 && k + 1 < count && first[k + 1] == first[k]) {
        integrate_points(std::integral_constant<int, 2>{});
        k += 2;
      } else {
        integrate_points(std::integral_constant<int, 1>{});
        ++k;
      }
    }
  }

 private:
  using State = typename Contractions::State;
  static constexpr int dim = Law::dimension;
  static constexpr int components = Law::components;
  static constexpr int data_size = Contractions::data_size;

  /// Prefetches one of the parts of the data of a later point. Asked for at once, the data of a
  /// batch would fill the processor's queue of misses, and it would wait.
  struct Fetch {
    static constexpr int parts = in_one_call ? 3 : 1;
    const V* data;

    [[gnu::always_inline]] void operator()(int point, int part) const {
      constexpr int per_line = std::max(1, 64 / simd_bytes);
      constexpr int lines = (data_size + per_line - 1) / per_line;
      const int begin = lines * part / parts;
      const int end = lines * (part + 1) / parts;
      prefetch(data + point * data_size + row_prefetch_bytes / simd_bytes + begin * per_line,
               (end - begin) * per_line);
    }
  };

  /// All orders share one copy of the law. Returns the least det F.
  [[gnu::noinline, gnu::flatten]] static V apply_law(const Law& law, V* data, int count,
                                                     const Increment& increment,
                                                     V (&slopes)[most_points][components][dim],
                                                     [[maybe_unused]] Sums* sums) {
    if constexpr (in_one_call) {
      PointMeasures<V> points[most_points];
      const V least = law.apply_together(data, data_size, count, slopes, increment,
                                         sums != nullptr ? points : nullptr, Fetch{data});
      for (int k = 0; k < count && sums != nullptr; ++k) sums->add(points[k]);
      return least;
    } else {
      V least = V{} + 1;
      for (int k = 0; k < count; ++k) {
        const V volume = law.apply(data + k * data_size, slopes[k], increment);
        least = volume < least ? volume : least;
      }
      return least;
    }
  }
};

}  // namespace dualdyn
