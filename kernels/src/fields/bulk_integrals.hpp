#pragma once

#include <string>

#include "bulk_field.hpp"
#include "domain.hpp"
#include "runtime/memory.hpp"

// This rank's part of a field that is given as a whole. Errors name `key`.

namespace dualdyn {

/// ∫ ρ f R for one with `at_points`, which gets the quadrature points a slab at a time.
HostArray<double> mass_moments(const Domain& domain, const BulkField& field,
                               const std::string& key);

/// The stored entries of one with `coefficients`.
HostArray<double> stored_coefficients(const Domain& domain, const BulkField& field,
                                      const std::string& key);

}  // namespace dualdyn
