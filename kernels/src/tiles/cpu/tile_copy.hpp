#pragma once

#include <algorithm>

#include <cmath>
#include <utility>

#include "box.hpp"
#include "runtime/simd.hpp"
#include "tiles/cpu/tiling.hpp"

namespace dualdyn {

/// Where a field's entries lie, in the order of the tiling's axes.
struct FieldLayout {
  Index3 strides{};
  Index points = 0;
  int components = 1;
  const double* weights = nullptr;  ///< of a NURBS

  Index offset(const Index3& at) const {
    return at[0] * strides[0] + at[1] * strides[1] + at[2] * strides[2];
  }
};

/// Moves a tile's control points between a field and a compact copy, in whole chunks of one
/// register across the lanes. The copy runs by chunk, plane, row and component, so that a pencil
/// reads and writes it in a few even streams. NURBS weights are applied on the way in and out.
template <class Real>
class TileCopy {
 public:
  using V = Simd<Real>;

  TileCopy(const Tile& tile, const FieldLayout& layout, Index line_block)
      : tile_(tile),
        layout_(layout),
        lines_(round_up(tile.functions.size()[1] * layout.components, line_block)),
        // An odd number of cache lines spreads the chunks over the cache's sets.
        chunk_pitch_(round_up(lines_ * tile.functions.size()[2], 8) + 4) {}

  /// All in registers.
  Index lines() const { return lines_; }
  Index chunk_pitch() const { return chunk_pitch_; }
  Index first_chunk() const { return tile_.functions.begin[0] / width; }
  Index size() const {
    return (divide_up(tile_.functions.end[0], width) - first_chunk()) * chunk_pitch_;
  }

  /// copy = factor · field
  [[gnu::noinline]] void gather(double factor, const double* field, V* copy) const {
    const Index used = tile_.functions.size()[1] * layout_.components;
    for (V* chunk = copy; chunk != copy + size(); chunk += chunk_pitch_) {
      Index line = used;
      for (Index k = 0; k < tile_.functions.size()[2]; ++k, line += used) {
        for (; line < (k + 1) * lines_; ++line) chunk[line] = V{};
      }
      for (line -= used; line < chunk_pitch_; ++line) chunk[line] = V{};
    }
    for_each_register(
        tile_.functions, field,
        [&](Index local, const double* entries, Index point, const auto& access) {
          const Doubles values = factor * access.load(entries);
          reinterpret_cast<Part*>(copy)[local] = __builtin_convertvector(
              layout_.weights ? values * access.load(layout_.weights + point) : values, Part);
        });
  }

  /// The largest magnitude among the tile's entries.
  double largest(const double* field) const {
    Doubles most{};
    for_each_register(tile_.functions, field,
                      [&](Index, const double* entries, Index, const auto& access) {
                        const Doubles values = access.load(entries);
                        for (Index i = 0; i < part_width; ++i)
                          most[i] = std::max(most[i], std::abs(values[i]));
                      });
    double result = 0.0;
    for (Index i = 0; i < part_width; ++i) result = std::max(result, most[i]);
    return result;
  }

  /// Adds the owned part to the field, and leaves the rest in the buffer of slabs.
  [[gnu::noinline]] void scatter(double scale, const V* copy, double* field, double* slabs) const {
    for_each_register(tile_.owned, field,
                      [&](Index local, double* entries, Index point, const auto& access) {
                        add(scale * widened(copy, local), entries, point, access);
                      });
    for (const Tile::Slab& slab : tile_.outgoing) {
      double* target = slabs + slab.offset * layout_.components;
      for_each_register(slab.box, field, [&](Index local, double*, Index, const auto&) {
        store(std::exchange(target, target + part_width), scale * widened(copy, local));
      });
    }
  }

  /// Adds what the other tiles left for this one.
  [[gnu::noinline]] void collect(const double* slabs, double* field) const {
    for (const Tile::Slab& slab : tile_.incoming) {
      const Index3 size = slab.box.size();
      const Index chunks = divide_up(slab.box.end[0], width) - slab.box.begin[0] / width;
      const Placement in_slab{
          slab.box.begin, {1, chunks, chunks * size[1]}, chunks * size[1] * size[2]};
      const double* source = slabs + slab.offset * layout_.components;
      visit_box(intersection(slab.box, tile_.owned), in_slab, field,
                [&](Index local, double* entries, Index point, const auto& access) {
                  add(WholeRegister::load(source + local * part_width), entries, point, access);
                });
    }
  }

 private:
  static constexpr Index width = lanes<Real>;
  // Copies go by registers of doubles. A register of the tile has one or two such parts.
  using Doubles = Simd<double>;
  using Part = typename SimdOf<Real>::Part;
  static constexpr Index part_width = lanes<double>;
  static constexpr Index parts = width / part_width;

  static Doubles widened(const V* copy, Index part) {
    return __builtin_convertvector(reinterpret_cast<const Part*>(copy)[part], Doubles);
  }

  /// Access to a part that does not lie whole and in one piece in the field. The lanes outside read
  /// as zero.
  struct Scattered {
    Index stride;
    Index count;

    Doubles load(const double* at) const {
      Doubles values{};
      DUALDYN_UNROLL
      for (Index i = 0; i < part_width; ++i) values[i] = i < count ? at[i * stride] : 0.0;
      return values;
    }
    void store(double* at, const Doubles& values) const {
      DUALDYN_UNROLL
      for (Index i = 0; i < part_width; ++i) {
        if (i < count) at[i * stride] = values[i];
      }
    }
  };

  /// Where the registers of a box lie in a buffer.
  struct Placement {
    Index3 origin;
    Index3 pitch;
    Index component_pitch;
  };

  template <class Access>
  void add(const Doubles& values, double* entries, Index point, const Access& access) const {
    access.store(entries,
                 access.load(entries) +
                     (layout_.weights ? values * access.load(layout_.weights + point) : values));
  }

  template <class Entry, class Visit>
  void for_each_register(const Box& box, Entry* field, const Visit& visit) const {
    visit_box(box, {tile_.functions.begin, {chunk_pitch_, layout_.components, lines_}, 1}, field,
              visit);
  }

  /// Calls visit(part in the buffer, entries in the field, control point, access). The box
  /// begins on a chunk, and ends on one or at the end of what the tile may touch.
  template <class Entry, class Visit>
  void visit_box(const Box& box, const Placement placement, Entry* field,
                 const Visit& visit) const {
    const FieldLayout layout = layout_;
    const Index count = box.end[0] - box.begin[0];
    const Index whole_chunks = layout.strides[0] == 1 ? count / width : 0;
    const Index corner = (box.begin[0] - placement.origin[0]) / width * placement.pitch[0];
    for (int c = 0; c < layout.components; ++c) {
      Entry* entries = field + c * layout.points;
      for (Index k = box.begin[2]; k < box.end[2]; ++k) {
        for (Index j = box.begin[1]; j < box.end[1]; ++j) {
          Index point = layout.offset({box.begin[0], j, k});
          Index local = corner + c * placement.component_pitch +
                        (j - placement.origin[1]) * placement.pitch[1] +
                        (k - placement.origin[2]) * placement.pitch[2];
          if (j + 2 < box.end[1])
            prefetch(entries + point + 2 * layout.strides[1], whole_chunks * width);
          for (Index chunk = 0; chunk < whole_chunks; ++chunk, local += placement.pitch[0]) {
            DUALDYN_UNROLL
            for (Index part = 0; part < parts; ++part, point += part_width)
              visit(local * parts + part, entries + point, point, WholeRegister{});
          }
          for (Index left = count - whole_chunks * width; left > 0; local += placement.pitch[0]) {
            for (Index part = 0; part < parts; ++part, left -= part_width) {
              visit(local * parts + part, entries + point, point,
                    Scattered{layout.strides[0], left});
              if (left > part_width) point += part_width * layout.strides[0];
            }
          }
        }
      }
    }
  }

  const Tile& tile_;
  FieldLayout layout_;
  Index lines_;
  Index chunk_pitch_;
};

}  // namespace dualdyn
