#pragma once

#include "formats/patch_list.hpp"
#include "formats/xml_document.hpp"

namespace dualdyn {

/// Adds the patch of one <Geometry> element. Refuses all types but B-splines and NURBS.
void read_gismo_geometry(const XmlDocument& xml, pugi::xml_node geometry, PatchList& patches);

}  // namespace dualdyn
