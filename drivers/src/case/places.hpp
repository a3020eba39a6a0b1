#pragma once

#include "case/case_file.hpp"

// The places that a case names: those of loads, and its probes.

namespace dualdyn {

/// A list of so many numbers.
Point read_point(const Section& section, const std::string& key, int count);

/// From the keys `point`, or `parameter` and `patch`; and `surface`, where that is known.
Location read_location(const Section& section, const Case& input);

/// Single probes, lines of them and files of them.
void read_probes(const Section& root, Case& into);

}  // namespace dualdyn
