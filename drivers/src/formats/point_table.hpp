#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <dualdyn/patch.hpp>

#include "text/text_file.hpp"

namespace dualdyn {

struct ListedPoint {
  std::string name;  ///< empty if the table has none
  Point position{};
  std::size_t line = 0;
};

/// A table with a row for each point: so many coordinates, and perhaps a name before them. If a
/// heading calls the columns x, y, z and name, they may stand in any order and among others. Throws
/// InputError, with the line, for anything else.
std::vector<ListedPoint> read_point_table(const std::filesystem::path& path,
                                          const std::vector<Line>& all_lines, int coordinates);

}  // namespace dualdyn
