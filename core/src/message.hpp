#pragma once

#include <iomanip>
#include <locale>
#include <sstream>
#include <string>

#include <dualdyn/model.hpp>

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

/// With all the digits that bring the same number back.
inline std::string exact_digits(double number) {
  return message(std::setprecision(17), number);
}

/// A point of a surface in space has all three coordinates.
inline std::string describe(const Point& point, int dimension) {
  if (dimension == 2 && point[2] != 0.0) dimension = 3;
  std::string text = message("(", point[0]);
  for (int d = 1; d < dimension; ++d) text += message(", ", point[d]);
  return text + ")";
}

inline char direction_name(int direction) {
  return "uvw"[direction];
}

/// Such as "u0".
inline std::string side_name(const Side& side) {
  return message(direction_name(side.direction), side.upper ? 1 : 0);
}

inline std::string describe(const Side& side) {
  return message("side ", side_name(side), " of patch ", side.patch);
}

}  // namespace dualdyn
