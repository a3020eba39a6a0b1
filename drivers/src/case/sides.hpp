#pragma once

#include <vector>

#include "case/case_file.hpp"

namespace dualdyn {

/// The keys that choose sides.
Section::Keys with_side_keys(Section::Keys others);

/// The sides that `side`, `where` or `boundary` choose, with `patch`. There is at least one.
std::vector<Side> read_sides(const Section& section, Case& input);

/// The same for a load or a contact. Where that names no side of a shell, it has the top of the
/// patches.
std::vector<Side> read_loaded_sides(const Section& section, Case& input);

/// Finds how the patches are joined. Throws InputError if the file declares an interface that the
/// geometry does not have.
Topology checked_topology(const GeometryFile& geometry, const Joining& joining);

}  // namespace dualdyn
