#pragma once

#include <optional>
#include <string>

#include "domain.hpp"

namespace dualdyn {

/// For a shell that is too thick for the theory, or whose elements are so long that it locks.
std::optional<std::string> shell_warning(const Domain& domain, Quadrature quadrature);

}  // namespace dualdyn
