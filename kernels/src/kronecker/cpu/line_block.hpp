#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "kronecker/line_pass.hpp"
#include "runtime/simd.hpp"

namespace dualdyn::band {

/// A bundle of lines in scratch memory, with a lane for each line and `Width` registers for each
/// row. Lanes beyond the bundle hold finite numbers that are never stored.
template <int Width>
class LineBlock {
 public:
  using V = Simd<double>;
  using Products = std::array<V, 2>;

  /// Loads the bundle, runs its program and stores the results. `cached` says that a pass has just
  /// been over these lines.
  static void run(const LineBundle& bundle, const LineProgram& program, const LineArguments& given,
                  bool cached, V* rows, Products& products) {
    const bool side_by_side = bundle.pitch == 1 && bundle.lines >= width;
    const bool turned = bundle.stride == 1 && bundle.size >= width && bundle.lines > 1;
    if (side_by_side) {
      given.in_diagonal ? load_rows<true>(bundle, given, rows)
                        : load_rows<false>(bundle, given, rows);
    } else if (turned) {
      given.in_diagonal ? load_turned<true>(bundle, given, rows)
                        : load_turned<false>(bundle, given, rows);
    } else {
      load_singly(bundle, given, rows);
    }
    run_program(program, rows,
                cached || bundle.lines < width ? Fetches{} : fetches_of(bundle, given));
    const bool plain = !given.accumulate && given.scale == 1.0 && !given.out_diagonal &&
                       !given.products[0] && !given.products[1];
    if (side_by_side) {
      plain ? store_rows<true>(bundle, given, rows, products)
            : store_rows<false>(bundle, given, rows, products);
    } else if (turned && plain) {
      store_turned(bundle, given, rows);
    } else {
      store_singly(bundle, given, rows, products);
    }
  }

 private:
  static constexpr Index width = lanes<double>;

  /// Memory that is needed soon. The program asks for it a row at a time, so that it arrives while
  /// the processor computes.
  struct Fetches {
    const double* starts[2][3] = {};  ///< for each half of the program; null where there is none
    Index stride = 0;
  };

  /// What the store needs, and then the input of the bundle that is likely to be next.
  static Fetches fetches_of(const LineBundle& bundle, const LineArguments& given) {
    const auto at = [](const double* field, Index entry) {
      return field ? field + entry : nullptr;
    };
    const Index next = bundle.lines * bundle.pitch;
    return {{{given.out != given.in ? given.out + bundle.entry : nullptr,
              at(given.out_diagonal, bundle.point),
              given.products[1] ? given.others[1] + bundle.entry : nullptr},
             {given.in + bundle.entry + next, at(given.in_diagonal, bundle.point + next), nullptr}},
            bundle.pitch == 1 ? bundle.stride : bundle.lines};
  }

  [[gnu::noinline]] static void run_program(const LineProgram& program, V* rows,
                                            const Fetches& fetches) {
    constexpr Index unaligned_row = Width * width + 7;
    const double* factor = program.factors.data();
    const RowUpdate* const middle = program.updates.data() + program.updates.size() / 2;
    for (const RowUpdate& update : program.updates) {
      for (const double* start : fetches.starts[&update < middle ? 0 : 1]) {
        if (start) prefetch(start + update.row * fetches.stride, unaligned_row);
      }
      V* const own = rows + Index{update.row} * Width;
      V sums[Width];
      DUALDYN_UNROLL
      for (int w = 0; w < Width; ++w) sums[w] = *factor * own[w];
      const V* other = rows + Index{update.begin} * Width;
      for (const double* const end = ++factor + update.count; factor != end;
           ++factor, other += Width) {
        DUALDYN_UNROLL
        for (int w = 0; w < Width; ++w) sums[w] += *factor * other[w];
      }
      DUALDYN_UNROLL
      for (int w = 0; w < Width; ++w) own[w] = sums[w];
    }
  }

  /// Of lines that lie side by side, the first in register w. The last register is moved back so
  /// that it ends with the bundle, and shares some lines with the one before.
  static Index first_line(const LineBundle& bundle, int w) {
    return w + 1 < Width ? w * width : bundle.lines - width;
  }

  template <bool Scaled>
  static void load_rows(const LineBundle bundle, const LineArguments& given, V* rows) {
    const double* in = given.in + bundle.entry;
    const double* diagonal = Scaled ? given.in_diagonal + bundle.point : nullptr;
    for (Index i = 0; i < bundle.size; ++i, rows += Width) {
      DUALDYN_UNROLL
      for (int w = 0; w < Width; ++w) {
        const Index at = i * bundle.stride + first_line(bundle, w);
        rows[w] = load(in + at);
        if constexpr (Scaled) rows[w] *= load(diagonal + at);
      }
    }
  }

  template <bool Plain>
  static void store_rows(const LineBundle bundle, const LineArguments given, const V* rows,
                         Products& products) {
    V unshared{};  // 1 in the lanes of the last register that no other has
    for (Index lane = Width * width - bundle.lines; lane < width; ++lane) unshared[lane] = 1.0;
    for (Index i = 0; i < bundle.size; ++i, rows += Width) {
      const auto at = [&](int w) { return i * bundle.stride + first_line(bundle, w); };
      V r[Width];
      DUALDYN_UNROLL
      for (int w = 0; w < Width; ++w) r[w] = rows[w];
      if (!Plain && given.out_diagonal) {
        DUALDYN_UNROLL
        for (int w = 0; w < Width; ++w) r[w] *= load(given.out_diagonal + bundle.point + at(w));
      }
      for (int k = 0; k < 2 && !Plain; ++k) {
        if (!given.products[k]) continue;
        V sum = unshared * r[Width - 1] * load(given.others[k] + bundle.entry + at(Width - 1));
        DUALDYN_UNROLL
        for (int w = 0; w < Width - 1; ++w)
          sum += r[w] * load(given.others[k] + bundle.entry + at(w));
        products[k] += sum;
      }
      double* out = given.out + bundle.entry;
      // All loads come before the stores, so that a shared line is added only once.
      if (!Plain && given.accumulate) {
        DUALDYN_UNROLL
        for (int w = 0; w < Width; ++w) r[w] = load(out + at(w)) + given.scale * r[w];
      } else if (!Plain) {
        DUALDYN_UNROLL
        for (int w = 0; w < Width; ++w) r[w] *= given.scale;
      }
      DUALDYN_UNROLL
      for (int w = 0; w < Width; ++w) store(out + at(w), r[w]);
    }
  }

  /// For lines that run along the memory: calls visit(first register, offsets of its lines) for
  /// each square of `width` rows and lines. The last square overlaps, and the last line is
  /// repeated.
  template <class Visit>
  static void for_each_square(const LineBundle bundle, const Visit& visit) {
    for (int w = 0; w < Width; ++w) {
      Index lines[width];
      DUALDYN_UNROLL
      for (Index lane = 0; lane < width; ++lane)
        lines[lane] = std::min<Index>(w * width + lane, bundle.lines - 1) * bundle.pitch;
      for (Index next = 0; next < bundle.size; next += width) {
        const Index row = std::min(next, bundle.size - width);
        visit(row * Width + w, row, lines);
      }
    }
  }

  template <bool Scaled>
  static void load_turned(const LineBundle& bundle, const LineArguments& given, V* rows) {
    const double* in = given.in + bundle.entry;
    const double* diagonal = Scaled ? given.in_diagonal + bundle.point : nullptr;
    for_each_square(bundle, [=](Index first, Index row, const Index* lines) {
      V square[width];
      DUALDYN_UNROLL
      for (Index k = 0; k < width; ++k) {
        square[k] = load(in + lines[k] + row);
        if constexpr (Scaled) square[k] *= load(diagonal + lines[k] + row);
      }
      transpose(square);
      DUALDYN_UNROLL
      for (Index k = 0; k < width; ++k) rows[first + k * Width] = square[k];
    });
  }

  static void store_turned(const LineBundle& bundle, const LineArguments& given, const V* rows) {
    double* out = given.out + bundle.entry;
    for_each_square(bundle, [=](Index first, Index row, const Index* lines) {
      V square[width];
      DUALDYN_UNROLL
      for (Index k = 0; k < width; ++k) square[k] = rows[first + k * Width];
      transpose(square);
      DUALDYN_UNROLL
      for (Index k = 0; k < width; ++k) store(out + lines[k] + row, square[k]);
    });
  }

  static void load_singly(const LineBundle& bundle, const LineArguments& given, V* rows) {
    std::fill_n(rows, Index{bundle.size} * Width, V{});
    for_each_index(whole({bundle.size, bundle.lines, 1}), [&](const Index3& at) {
      const Index offset = at[0] * bundle.stride + at[1] * bundle.pitch;
      rows[at[0] * Width + at[1] / width][at[1] % width] =
          (given.in_diagonal ? given.in_diagonal[bundle.point + offset] : 1.0) *
          given.in[bundle.entry + offset];
    });
  }

  static void store_singly(const LineBundle& bundle, const LineArguments& given, const V* rows,
                           Products& products) {
    for_each_index(whole({bundle.size, bundle.lines, 1}), [&](const Index3& at) {
      const Index offset = at[0] * bundle.stride + at[1] * bundle.pitch;
      const double r = (given.out_diagonal ? given.out_diagonal[bundle.point + offset] : 1.0) *
                       rows[at[0] * Width + at[1] / width][at[1] % width];
      for (int k = 0; k < 2; ++k) {
        if (given.products[k]) products[k][0] += given.others[k][bundle.entry + offset] * r;
      }
      double& out = given.out[bundle.entry + offset];
      out = (given.accumulate ? out : 0.0) + given.scale * r;
    });
  }
};

}  // namespace dualdyn::band
