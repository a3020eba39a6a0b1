#include "kronecker/line_pass.hpp"

namespace dualdyn {

std::vector<LineBundle> bundles_of(const LineBox& box, int direction, Index most_lines) {
  // Lines are neighbours in the first direction where they can be, so that they lie side by side.
  const int across = direction == 0 ? 1 : 0;
  const int outer = 3 - direction - across;
  Index lines = box.size[across];
  Index planes = box.size[outer];
  if (direction == 2 && box.strides[outer] == lines) lines *= std::exchange(planes, 1);
  const Index parts = divide_up(lines, most_lines);
  // Whole registers of the widest CPU, except in the last bundle.
  const Index length = std::min(most_lines, round_up(divide_up(lines, parts), 8));
  std::vector<LineBundle> bundles;
  for (Index plane = 0; plane < planes; ++plane) {
    for (Index line = 0; line < lines; line += length) {
      const Index shift = plane * box.strides[outer] + line * box.strides[across];
      bundles.push_back({box.entry + shift, box.point + shift, box.strides[direction],
                         box.strides[across], static_cast<int>(box.size[direction]),
                         static_cast<int>(std::min(length, lines - line)),
                         box.programs[direction]});
    }
  }
  return bundles;
}

}  // namespace dualdyn
