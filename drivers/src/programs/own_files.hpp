#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace dualdyn {

/// Finds a file that came with this program or library: the first of the paths, from its folder,
/// that exists.
std::optional<std::filesystem::path> find_nearby(const std::vector<std::filesystem::path>& paths);

}  // namespace dualdyn
