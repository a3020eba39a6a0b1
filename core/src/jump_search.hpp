#pragma once

#include <optional>

#include <dualdyn/function.hpp>

namespace dualdyn {

/// A place where a function with bounds jumps by more than 1 % inside a patch, other than across a
/// knot at which the basis has a kink itself. The search is limited, and may miss one beside many
/// smaller jumps.
std::optional<Point> find_jump(const Function& function, const Patch& patch);

}  // namespace dualdyn
