#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include <dualdyn/knot_vector.hpp>

namespace dualdyn {

/// An index or a size in each direction. Directions beyond the dimension have size 1.
using Index3 = std::array<Index, 3>;

inline Index product(const Index3& size) {
  return size[0] * size[1] * size[2];
}

/// The position of `index` in an array of that size whose first direction runs fastest.
inline Index flatten(const Index3& index, const Index3& size) {
  return index[0] + size[0] * (index[1] + size[1] * index[2]);
}

inline Index3 unflatten(Index position, const Index3& size) {
  return {position % size[0], position / size[0] % size[1], position / (size[0] * size[1])};
}

inline Index3 strides(const Index3& size) {
  return {1, size[0], size[0] * size[1]};
}

constexpr Index divide_up(Index count, Index part) {
  return (count + part - 1) / part;
}
constexpr Index round_up(Index count, Index part) {
  return divide_up(count, part) * part;
}

/// The indices begin <= i < end, of control points or of quadrature points.
struct Box {
  Index3 begin{0, 0, 0};
  Index3 end{1, 1, 1};

  Index3 size() const { return {end[0] - begin[0], end[1] - begin[1], end[2] - begin[2]}; }
  bool empty() const { return end[0] <= begin[0] || end[1] <= begin[1] || end[2] <= begin[2]; }
  Index count() const { return empty() ? 0 : product(size()); }

  bool contains(const Index3& index) const {
    return Box{begin, {index[0] + 1, index[1] + 1, index[2] + 1}}.count() > 0 &&
           !Box{index, end}.empty();
  }

  /// The same box, counted from another origin.
  Box from(const Index3& origin) const {
    return {{begin[0] - origin[0], begin[1] - origin[1], begin[2] - origin[2]},
            {end[0] - origin[0], end[1] - origin[1], end[2] - origin[2]}};
  }

  /// The position of `index` in an array that holds just this box.
  Index offset(const Index3& index) const {
    return flatten({index[0] - begin[0], index[1] - begin[1], index[2] - begin[2]}, size());
  }
};

inline Box whole(const Index3& size) {
  return {{0, 0, 0}, size};
}

inline Box intersection(const Box& a, const Box& b) {
  Box common;
  for (int d = 0; d < 3; ++d) {
    common.begin[d] = std::max(a.begin[d], b.begin[d]);
    common.end[d] = std::min(a.end[d], b.end[d]);
  }
  return common;
}

/// Boxes that make up `outer` without `inner`, which must lie in it. The largest in the first
/// direction come first.
inline std::vector<Box> without(Box outer, const Box& inner) {
  if (inner.empty()) return {outer};
  std::vector<Box> rest;
  for (int d = 2; d >= 0; --d) {
    Box below = outer;
    Box above = outer;
    below.end[d] = outer.begin[d] = inner.begin[d];
    above.begin[d] = outer.end[d] = inner.end[d];
    for (const Box& slab : {below, above}) {
      if (!slab.empty()) rest.push_back(slab);
    }
  }
  return rest;
}

template <class Visit>
void for_each_index(const Box& box, const Visit& visit) {
  for (Index k = box.begin[2]; k < box.end[2]; ++k) {
    for (Index j = box.begin[1]; j < box.end[1]; ++j) {
      for (Index i = box.begin[0]; i < box.end[0]; ++i) visit(Index3{i, j, k});
    }
  }
}

/// Where part number `part` begins when `count` items are split evenly into `parts`.
inline Index even_cut(Index count, Index parts, Index part) {
  return count / parts * part + count % parts * part / parts;
}

/// The last of `parts` whose begin_of(part) is at most the item.
template <class BeginOf>
Index find_part(Index parts, Index item, const BeginOf& begin_of) {
  Index low = 0;
  while (parts - low > 1) {
    const Index middle = (low + parts) / 2;
    (begin_of(middle) <= item ? low : parts) = middle;
  }
  return low;
}

/// One of the boxes that cut `size` evenly into `parts`.
inline Box even_part(const Index3& size, const Index3& parts, const Index3& part) {
  Box box;
  for (int d = 0; d < 3; ++d) {
    box.begin[d] = even_cut(size[d], parts[d], part[d]);
    box.end[d] = even_cut(size[d], parts[d], part[d] + 1);
  }
  return box;
}

}  // namespace dualdyn
