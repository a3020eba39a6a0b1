#pragma once

#include <optional>
#include <string>

#include "domain.hpp"

// Which waves and sources a mesh can carry.

namespace dualdyn {

/// See Properties::resolved_frequency. It is found from a sample of the elements outside the
/// absorbing layers.
double resolved_frequency(const Domain& domain, const Scheme& scheme);

/// For a force or a moment at a point whose waves, up to the time `end`, lie above that frequency
/// in good part. Only formulas and records are looked at.
std::optional<std::string> unresolved_source_warning(const Model& model, std::size_t number,
                                                     double resolved, double end);

/// For a load whose waves lie outside the band in which a material's Q holds.
std::optional<std::string> attenuation_band_warning(const Model& model, std::size_t number,
                                                    double resolved, double end);

/// For a moment that has a probe within its reach. A spline of degree p cannot hold its singular
/// field, which leaves a false motion out to about 2p elements, counted along the knot lines.
std::optional<std::string> near_probe_warning(const Model& model, const Domain& domain,
                                              std::size_t number);

}  // namespace dualdyn
