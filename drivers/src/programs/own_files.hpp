#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace dualdyn {

/// Finds a file that came with this program or library: the first of the paths that exists in its
/// folder, or in one of the two above that.
std::optional<std::filesystem::path> find_nearby(const std::vector<std::filesystem::path>& paths);

}  // namespace dualdyn
