#pragma once

#include <array>
#include <vector>

#include "support/fields.hpp"
#include "support/models.hpp"

// Comparisons of the tuned kernels with the plain reference kernels.

namespace dualdyn::test {

struct Action {
  Field result;
  double energy;
};

/// In two calls, since operators add to their output and must carry nothing over.
Action action_of(const System& system, Operator& matrix, const Field& in);

void check_same_action(const Action& found, const Action& expected,
                       double energy_tolerance = 1e-12);

/// A velocity, and an update with each of its two products.
std::array<Action, 3> actions_of(const System& system, InverseMass& mass);

void check_same_inverse(const std::array<Action, 3>& found, const std::array<Action, 3>& expected);

/// The force, the dual mass, and if asked the consistent mass.
void check_kernels_agree(Model model, bool with_mass,
                         const std::vector<Execution>& schedules = all_schedules());

/// The preset's force, its inverse mass, and the second pass of its step.
void check_high_order_agrees(Model model,
                             const std::vector<Execution>& schedules = all_schedules());

/// The variants run through the laws, NURBS or not, the rules and both hands.
Model random_model(Random& random, const std::vector<KnotVector>& knots, int variant);

}  // namespace dualdyn::test
