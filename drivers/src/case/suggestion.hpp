#pragma once

#include <string>
#include <vector>

namespace dualdyn {

/// The end of a message about a name that is not known: the nearest known one, and all of them.
std::string suggest(const std::string& name, const std::vector<std::string>& known);

}  // namespace dualdyn
