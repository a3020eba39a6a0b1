#pragma once

#include "case/case_file.hpp"

// The patches that a case makes by itself, in its table [geometry].

namespace dualdyn {

/// Those of [[geometry.patch]], after `extrude` and `revolve`.
GeometryFile read_own_patches(const Section& geometry, Case& into);

/// Applies those two keys to the patches of a file or a box.
void sweep_patches(const Section& section, GeometryFile& geometry, Case& into);

}  // namespace dualdyn
