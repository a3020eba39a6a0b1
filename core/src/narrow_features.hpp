#pragma once

#include <optional>
#include <string>
#include <vector>

#include "domain.hpp"

namespace dualdyn {

/// Warnings of a material or a support's displacement that changes so sharply within an element
/// that the element's points miss it, and of fixed loads that are too thin. Only functions with
/// bounds are searched.
std::vector<std::string> narrow_feature_warnings(const Model& model, const Domain& domain);

/// If a load, at that time, is so thin that the cuts of its elements do not find its total.
std::optional<std::string> thin_load_warning(const Model& model, const Domain& domain,
                                             std::size_t number, double time);

}  // namespace dualdyn
