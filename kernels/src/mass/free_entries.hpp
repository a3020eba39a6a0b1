#pragma once

#include <algorithm>
#include <string>

#include "runtime/field_algebra.hpp"
#include "space.hpp"

namespace dualdyn {

/// out = value(entry, control point) at the free entries, and zero at the fixed ones.
template <class Value>
void set_free_entries(const std::string& label, const Space& space, const FieldAlgebra& algebra,
                      const Field& out, const Value& value) {
  const Index3& size = space.size();
  algebra.for_ranges(label, [&, out = out.data()](Index begin, Index end) {
    const Index base = begin / space.points() * space.points();
    const Box& free = space.free_box(static_cast<int>(begin / space.points()));
    for (Index row = (begin - base) / size[0]; base + row * size[0] < end; ++row) {
      const Index start = base + row * size[0];
      const Index j = row % size[1];
      const Index k = row / size[1];
      const bool row_is_free =
          j >= free.begin[1] && j < free.end[1] && k >= free.begin[2] && k < free.end[2];
      const Index first = std::max(begin, start);
      const Index last = std::min(end, start + size[0]);
      const Index first_free = row_is_free ? std::clamp(start + free.begin[0], first, last) : last;
      const Index last_free = std::clamp(start + free.end[0], first_free, last);
      std::fill(out + first, out + first_free, 0.0);
      for (Index i = first_free; i < last_free; ++i) out[i] = value(i, i - base);
      std::fill(out + last_free, out + last, 0.0);
    }
  });
}

}  // namespace dualdyn
