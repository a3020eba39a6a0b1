#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "system/system.hpp"

namespace dualdyn {

struct Mode {
  double omega = 0.0;   ///< zero for a rigid mode
  double growth = 0.0;  ///< |Im ω|, which only a scheme that is not symmetric can have
  Field shape;          ///< its largest coefficient is 1
  double error = 0.0;  ///< an estimate of what the solver and round-off leave in ω, relative to it
};

/// The lowest modes of the scheme, P K x = ω² x, in rising order. `progress` gets the part done.
/// The highest frequency is found first, unless it is given. Throws NumericalError if round-off
/// hides a mode.
std::vector<Mode> lowest_modes(System& system, Index count, std::optional<double> omega_max = {},
                               const std::function<void(double)>& progress = {});

/// The memory that lowest_modes takes besides the system's.
double modes_memory_bytes(double dofs, Index count);

}  // namespace dualdyn
