#pragma once

#include <string>
#include <vector>

#include "domain.hpp"
#include "fields/sparse_vector.hpp"
#include "runtime/memory.hpp"

// Integrals of the user's fields against the test functions R. Elements in which a field with
// bounds is not smooth are cut until it is. Each rank gets its own part, and errors name the keys.

namespace dualdyn {

/// ∫ ρ f R
HostArray<double> mass_moments(const Domain& domain, const VectorFunction& field,
                               const std::string& key);

/// The forces of a load at a time factor of 1: of one on the body, and of any other.
HostArray<double> body_forces(const Domain& domain, const Load& load, const std::string& value_key);
SparseVector local_forces(const Domain& domain, const Load& load, const std::string& key,
                          const std::string& value_key);

/// Those of a load that moves, where it is at this time. It spends fewer cuts.
SparseVector moving_forces(const Domain& domain, const Load& load, double time,
                           const std::string& value_key);

/// Whether such a load may do something between two times that shows at neither.
bool may_hide_pulse(const Domain& domain, const Load& load, double from, double to);

/// A pressure times the weights of the points of side_grid, as a follower load needs it.
struct SidePressures {
  const Space* space;
  Side side;
  Grid grid;
  std::vector<double> values;
};

/// On each of the load's sides that this rank has a patch of.
std::vector<SidePressures> weighted_pressures(const Domain& domain, const Load& load,
                                              const std::string& value_key);

}  // namespace dualdyn
