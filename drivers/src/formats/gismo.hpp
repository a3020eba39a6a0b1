#pragma once

#include "formats/geometry_file.hpp"
#include "text/source.hpp"

namespace dualdyn {

/// The B-spline and NURBS geometries of a G+Smo XML file.
GeometryFile parse_gismo(const Source& source);

}  // namespace dualdyn
