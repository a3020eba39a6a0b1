#pragma once

#include <optional>
#include <string>
#include <vector>

namespace dualdyn {

/// The exit code by which our scripts say that their Python lacks a package.
inline constexpr int python_lacks_package = 5;

/// The programs to try, in this order: that in DUALDYN_PYTHON alone, or else the one that ./dev has
/// set up in a checkout and the system's.
std::vector<std::string> python_programs();

/// Runs _helper.py of the Python package that came with this program or library, and returns what
/// it prints; nothing if no Python has the packages for it. Throws InputError if it refuses its
/// input, and ResourceError if it fails in another way.
std::optional<std::string> ask_python(const std::vector<std::string>& arguments);

}  // namespace dualdyn
