#pragma once

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "tiles/cpu/pencil_pass.hpp"
#include "tiles/quadrature_operator.hpp"

namespace dualdyn {

/// The tiles of one patch, with their way from the field and back to it.
template <class Real, int Fields>
class PatchTiles {
 public:
  /// The `parts` lie on one patch, and share the copies of its tiles.
  explicit PatchTiles(const std::vector<const PatchIntegral*>& parts)
      : offset_(parts.front()->space->offset()) {
    const Space& space = *parts.front()->space;
    std::vector<const BasisTables*> bases;
    bases.reserve(parts.size());
    for (const PatchIntegral* part : parts) bases.push_back(&part->grid.basis);
    std::vector<Tiling> tilings =
        cut_into_tiles(bases, space.dimension(), space.components(), lanes<Real>);
    passes_.reserve(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i) {
      passes_.emplace_back(*parts[i], std::move(tilings[i]),
                           parts[i]->law->row_stage(space, Real{}));
    }
    layout_ = {{},
               space.field_points(),
               space.components(),
               space.rational() ? space.weights().data() : nullptr};
    for (int a = 0; a < 3; ++a) layout_.strides[a] = strides(space.size())[tiling().axes[a]];
    slabs_ =
        allocate_on_host<double>("dualdyn::tile_slabs", tiling().slab_points * space.components());
  }

  Index count() const { return static_cast<Index>(tiling().tiles.size()); }

  /// One for each part.
  const std::vector<PencilPass<Real, Fields>>& passes() const { return passes_; }

  Index scratch_size() const {
    Index largest = 0;
    for (const Tile& tile : tiling().tiles) {
      const TileCopy<Real> copy = copy_of(tile);
      const Index pencil = passes_.front().pencil_registers(copy.lines());
      largest = std::max(largest, (2 * copy.size() + pencil) * lanes<Real>);
    }
    return largest;
  }

  /// Adds the tile's part to the control points that it owns, and leaves the rest for `collect`.
  TileReadings apply(Index tile, double scale, const double* in, double* out, Real* scratch,
                     bool measured, const Increment& increment) const {
    const TileCopy<Real> copy = copy_of(tiling().tiles[tile]);
    V* local_in = as_simd(scratch);
    V* local_out = local_in + copy.size();
    const double unit = gather(copy, in + offset_, local_in);
    std::fill_n(local_out, copy.size(), V{});
    const bool linear = passes_.front().shape().linear;
    TileReadings found;
    for (const PencilPass<Real, Fields>& pass : passes_) {
      pass.apply(tile, copy, local_in, local_out, local_out + copy.size(), measured && !linear,
                 found, increment);
    }
    if (measured && linear)
      found.energy = unit * unit * product_of(local_in, local_out, copy.size());
    copy.scatter(unit * scale, local_out, out + offset_, slabs_.data());
    return found;
  }

  void collect(Index tile, double* out) const {
    copy_of(tiling().tiles[tile]).collect(slabs_.data(), out + offset_);
  }

 private:
  using V = Simd<Real>;

  const Tiling& tiling() const { return passes_.front().tiling(); }

  TileCopy<Real> copy_of(const Tile& tile) const { return {tile, layout_, LaneStage<Real>::block}; }

  /// Returns the unit of the copy. Single precision has a narrow range, so where the field comes
  /// near its ends the copy is scaled by a power of two, which a linear law does not mind.
  static double gather(const TileCopy<Real>& copy, const double* field, V* local) {
    copy.gather(1.0, field, local);
    if constexpr (std::is_same_v<Real, float>) {
      const double squares = product_of(local, local, copy.size());
      if (squares > 1e-24 && squares < 1e16) return 1.0;
      const double largest = copy.largest(field);
      if (largest < 1e-300 || !std::isfinite(largest)) return 1.0;
      const double unit = std::ldexp(1.0, std::ilogb(largest));
      copy.gather(1 / unit, field, local);
      return unit;
    }
    return 1.0;
  }

  static double product_of(const V* a, const V* b, Index registers) {
    return dot_product(reinterpret_cast<const Real*>(a), reinterpret_cast<const Real*>(b),
                       registers * lanes<Real>);
  }

  Index offset_;
  std::vector<PencilPass<Real, Fields>> passes_;
  FieldLayout layout_;
  HostArray<double> slabs_;
};

}  // namespace dualdyn
