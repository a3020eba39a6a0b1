#pragma once

#include "formats/geometry_file.hpp"
#include "text/source.hpp"

namespace dualdyn {

/// An MFEM NURBS mesh of version 1.0 or 1.1, in the global form or as patches.
GeometryFile parse_mfem(const Source& source);

}  // namespace dualdyn
