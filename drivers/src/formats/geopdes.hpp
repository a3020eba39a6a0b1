#pragma once

#include "formats/geometry_file.hpp"
#include "text/source.hpp"

namespace dualdyn {

/// A GeoPDEs file of version 0.6, 0.7 or 2.1.
GeometryFile parse_geopdes(const Source& source);

}  // namespace dualdyn
