#pragma once

#include <filesystem>
#include <vector>

#include <dualdyn/patch.hpp>

namespace dualdyn {

/// The patches of a GeoPDEs file of version 0.6, 0.7 or 2.1. Errors name the file and the line.
std::vector<Patch> read_geopdes(const std::filesystem::path& path);

}  // namespace dualdyn
