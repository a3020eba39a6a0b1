#pragma once

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "case/case_file.hpp"

namespace dualdyn {

/// Reads the patches, how they are joined, and their refinement.
void read_geometry_section(const Section& root, Case& into);

/// One number for all directions, or one for each.
template <class Integer>
std::array<Integer, 3> per_direction(const Section& section, const std::string& key, int dimension,
                                     Index least, Index most) {
  const std::vector<Index> given = section.integers(key, least, most);
  if (given.size() != 1 && static_cast<int>(given.size()) != dimension) {
    section.refuse(key, fmt::format("expected one number or one per direction, {}, found {}",
                                    dimension, given.size()));
  }
  std::array<Integer, 3> values{};
  for (std::size_t d = 0; d < 3; ++d)
    values[d] = static_cast<Integer>(given[std::min(d, given.size() - 1)]);
  return values;
}

}  // namespace dualdyn
