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

}  // namespace dualdyn
