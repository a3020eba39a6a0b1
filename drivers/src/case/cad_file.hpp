#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "formats/geometry_file.hpp"

namespace dualdyn {

/// Whether it is named as an IGES, STEP or Rhino file.
bool is_cad_file(const std::filesystem::path& path);

/// As read_geometry_file. A CAD file is read by the Python package, and adds notes on its units.
GeometryFile read_geometry_or_cad(const std::filesystem::path& path,
                                  std::vector<std::string>& notes);

}  // namespace dualdyn
