#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/patch.hpp>

namespace dualdyn {

struct GeometryFile {
  std::vector<Patch> patches;
  std::map<Index, std::vector<Side>> boundaries;  ///< by the file's own numbers
  std::vector<std::array<Side, 2>> interfaces;  ///< those that the file declares or implies, if any
  double plane_height = 0.0;  ///< the z that plane patches had in the file; they now have 0
};

/// Reads a GeoPDEs, G+Smo or MFEM NURBS file. The content tells which. There is at least one patch,
/// all have one dimension, and every side exists. Whether the maps fold and the interfaces meet is
/// not checked. Throws an InputError that names the file, the line and the cause.
GeometryFile read_geometry_file(const std::filesystem::path& path);

}  // namespace dualdyn
