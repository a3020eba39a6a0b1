#pragma once

#include <string>

#include "system/system.hpp"

// From functions of space to fields. Errors name `key`.

namespace dualdyn {

/// The L2 projection, weighted by the density, onto the fields that equal `base` at the supports.
/// The result takes the place of `base`, which is zero if empty.
Field project(System& system, const VectorFunction& function, const std::string& key,
              const Field& base = {});

/// The momentum from which the scheme starts with this velocity.
Field momentum_of(System& system, const VectorFunction& velocity, const std::string& key);

}  // namespace dualdyn
