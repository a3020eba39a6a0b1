#pragma once

#include <dualdyn/model.hpp>

#include "case/section.hpp"

namespace dualdyn {

/// The keys of a material for plasticity, bulk viscosity and selective integration. Its model must
/// have been read.
void read_inelasticity(const Section& section, Material& material);

}  // namespace dualdyn
