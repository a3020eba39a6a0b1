#pragma once

#include <array>
#include <string>
#include <vector>

#include "domain.hpp"

// Where a model's absorbing layers lie. LayerProfile has their form.

namespace dualdyn {

/// By patch. Joined patches get the same shares where their layers meet. Throws InputError for
/// layers that do not fit into their patches, or that end at a joint.
std::vector<LayerShares> find_layer_shares(const Model& model, const Topology& topology);

/// Of layers that are too thin, and of what lies in them by mistake.
std::vector<std::string> layer_warnings(const Model& model, const Domain& domain);

}  // namespace dualdyn
