#pragma once

#include <locale>
#include <sstream>
#include <string>

#include <dualdyn/patch.hpp>

namespace dualdyn {

/// Joins words and numbers for an error message.
template <class... Parts>
std::string message(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(9);
  (text << ... << parts);
  return text.str();
}

inline std::string describe(const Point& point, int dimension) {
  std::string text = message("(", point[0]);
  for (int d = 1; d < dimension; ++d) text += message(", ", point[d]);
  return text + ")";
}

inline char direction_name(int direction) {
  return "uvw"[direction];
}

}  // namespace dualdyn
