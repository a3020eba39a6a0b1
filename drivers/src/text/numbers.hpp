#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace dualdyn {

/// The finite number that is the whole text. Takes a plus sign and Fortran's exponent D, and never
/// looks at the locale.
std::optional<double> parse_number(std::string_view text);

/// The numbers of a line of fixed-width fields, in which a sign may follow the last digit of the
/// number before. Nothing if the line holds anything else.
std::optional<std::vector<double>> parse_packed_numbers(std::string_view line);

/// The same, but numbers with a point that fill their `width` may touch even without a sign. The
/// fields are counted from the right, since the line has lost its leading blanks.
std::optional<std::vector<double>> parse_fixed_numbers(std::string_view line, std::size_t width);

}  // namespace dualdyn
