#pragma once

#include <string>
#include <vector>

#include "domain.hpp"

namespace dualdyn {

/// Warnings of a material or a support's displacement that changes so sharply within an element
/// that the element's points miss it. Only functions with bounds are searched.
std::vector<std::string> narrow_feature_warnings(const Model& model, const Domain& domain);

}  // namespace dualdyn
