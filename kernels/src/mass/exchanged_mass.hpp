#pragma once

#include <array>
#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "fields/halo.hpp"

namespace dualdyn {

/// The rows of a space's inverse mass, in the order in which an exchanged mass finds them: those
/// that need nothing from other ranks, those that do or that others need, and more of the first
/// kind. The boxes count from the stored corner, and begin where a band product may.
enum { rows_before, rows_at_halo, rows_after, row_phases };
std::array<std::vector<Box>, row_phases> rows_by_phase(const Domain& domain, const Space& space);

/// The inverse mass of patches that are cut, from those of the phases. Their rows of ghosts must be
/// zero, and all but the one at the halo may be null.
///
/// The momenta are added up while the first phase runs, and the results go to the ghosts while the
/// last one does. It leaves all momentum with its owner. `read` says which copies of the
/// momentum the phases need.
std::unique_ptr<InverseMass> make_exchanged_mass(
    const Halo& halo, std::array<std::unique_ptr<InverseMass>, row_phases> phases,
    Halo::SumAt read);

}  // namespace dualdyn
