#pragma once

#include <array>

#include "kronecker/cpu/band_rows.hpp"
#include "kronecker/cpu/slab_passes.hpp"

namespace dualdyn::band {

/// One Kronecker product on one box of rows. The pass along the lines reads the field, and the last
/// pass adds to it, so nothing is copied. In 3D a ring holds the planes that wait for the last
/// pass.
class SlabTile {
 public:
  SlabTile(const KroneckerSum& sum, const KroneckerSum::Term& term, const std::vector<Range>& runs,
           const Range& lines, const Range& planes)
      : first_entry_(term.out * sum.field_points + sum.offset),
        strides_(strides(sum.size())),
        is_solid_(sum.dimension() == 3),
        along_(sum.matrices[0][term.matrix[0]],
               term.factor * (is_solid_ ? 1.0 : sum.matrices[2][term.matrix[2]](0, 0)), runs),
        across_(sum.matrices[1][term.matrix[1]], lines),
        through_(sum.matrices[2][term.matrix[2]], planes) {}

  Index scratch_registers() const {
    return line_registers() + (is_solid_ ? through_.sources() * plane_registers() : 0);
  }

  void run(const BandArguments& arguments, Register* scratch, Products& products) const {
    Pass pass{arguments.in + first_entry_,
              (arguments.other != nullptr ? arguments.other : arguments.in) + first_entry_,
              arguments.out + first_entry_,
              arguments.scale,
              scratch,
              scratch + line_registers()};
    is_solid_ ? run_solid(pass) : run_flat(pass);
    products = {sum_of_lanes<double>(pass.with_in), sum_of_lanes<double>(pass.with_other)};
  }

 private:
  static constexpr Index together = LinePass::lines_together;
  static constexpr Index line_ring = round_up(2 * max_degree + row_group + together, together);
  using Sources = std::array<const Register*, 2 * max_degree + row_group>;

  struct Pass {
    const double* in;
    const double* other;
    double* out;
    double scale;
    Register* lines;  ///< a ring of the first pass's results
    Register* planes;
    Register with_in{};
    Register with_other{};
  };

  Index pitch() const { return along_.registers(); }
  Index line_registers() const { return line_ring * pitch(); }
  Index plane_registers() const { return round_up(across_.rows().size(), row_group) * pitch(); }

  Register* line(const Pass& pass, Index j) const {
    return pass.lines + (j - across_.columns().begin) % line_ring * pitch();
  }
  Register* plane(const Pass& pass, Index k) const {
    return pass.planes + k % through_.sources() * plane_registers();
  }

  /// The first pass on the lines from `first` on. It fetches those that lie `ahead` entries on.
  [[gnu::noinline]] void multiply_lines(const Pass& pass, Index first, Index k, Index ahead) const {
    const double* lines[together];
    DUALDYN_UNROLL
    for (Index j = 0; j < together; ++j)
      lines[j] = pass.in + k * strides_[2] + across_.columns().nearest(first + j) * strides_[1];
    Register* out = line(pass, first);
    for (Index part = 0; part < pitch(); ++part) {
      const Index later = ahead + along_.first_row(part);
      DUALDYN_UNROLL
      for (const double* own : lines) prefetch(own + later, 1);
      along_.multiply(part, lines, pitch(), out + part);
    }
    DUALDYN_UNROLL
    for (const double* own : lines)
      prefetch(own + ahead + along_.first_row(pitch() - 1) + width - 1, 1);
  }

  /// Takes the lines of plane k through the first pass, and calls finish(first, sources) as soon as
  /// a group of rows has all its sources.
  template <class Finish>
  [[gnu::always_inline]] void for_each_group(const Pass& pass, Index k, Index ahead,
                                             const Finish& finish) const {
    Index done = across_.columns().begin;
    for (Index first = across_.rows().begin; first < across_.rows().end; first += row_group) {
      for (; done <= across_.column(first, across_.sources() - 1); done += together)
        multiply_lines(pass, done, k, ahead);
      Sources sources;
      for (Index s = 0; s < across_.sources(); ++s)
        sources[s] = line(pass, across_.column(first, s));
      finish(first, sources.data());
    }
  }

  /// The last pass, for the group from `first` on. Its rows begin at `entry`, `stride` apart.
  [[gnu::always_inline]] void finish_group(Pass& pass, const CrossPass& last, Index first,
                                           const Register* const* sources, Index at, Index entry,
                                           Index stride) const {
    const Index rows = last.rows().end - first;
    const Index ahead = strides_[1] * (is_solid_ ? 1 : row_group);
    Pass own = pass;  // which the compiler can keep in registers across the stores
    last.multiply(
        first, sources, at,
        pitch(), [&](int row, Index part, Register result) __attribute__((always_inline)) {
          if (row >= rows) return;
          const Index place = entry + row * stride + along_.first_row(part - at);
          prefetch<3>(own.other + place + ahead, 1);
          prefetch<3>(own.out + place + ahead, 1);
          own.with_in += result * load(own.in + place);
          own.with_other += result * load(own.other + place);
          store(own.out + place, load(own.out + place) + own.scale * result);
        });
    pass = own;
  }

  [[gnu::noinline]] void run_flat(Pass& pass) const {
    for_each_group(pass, 0, together * strides_[1], [&](Index first, const Register* const* in) {
      finish_group(pass, across_, first, in, 0, first * strides_[1], strides_[1]);
    });
  }

  /// The first two passes on plane k.
  [[gnu::noinline]] void enter_plane(const Pass& pass, Index k) const {
    for_each_group(pass, k, strides_[2], [&](Index first, const Register* const* in) {
      Register* out = plane(pass, k) + (first - across_.rows().begin) * pitch();
      const Index count = pitch();
      across_.multiply(
          first, in, 0,
          count, [&](int row, Index part, Register result) __attribute__((always_inline)) {
            out[row * count + part] = result;
          });
    });
  }

  [[gnu::noinline]] void run_solid(Pass& pass) const {
    Index done = through_.columns().begin;
    for (Index first = through_.rows().begin; first < through_.rows().end; first += row_group) {
      for (const Index last = through_.column(first, through_.sources() - 1); done <= last; ++done)
        enter_plane(pass, done);
      Sources sources;
      for (Index s = 0; s < through_.sources(); ++s)
        sources[s] = plane(pass, through_.column(first, s));
      for (Index j = across_.rows().begin; j < across_.rows().end; ++j) {
        finish_group(pass, through_, first, sources.data(), (j - across_.rows().begin) * pitch(),
                     first * strides_[2] + j * strides_[1], strides_[2]);
      }
    }
  }

  Index first_entry_;
  Index3 strides_;
  bool is_solid_;
  LinePass along_;
  CrossPass across_;
  CrossPass through_;
};

}  // namespace dualdyn::band
