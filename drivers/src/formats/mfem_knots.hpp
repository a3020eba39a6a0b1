#pragma once

#include <vector>

#include "formats/mfem_topology.hpp"

namespace dualdyn {

/// A knot vector of the global form, as a patch uses it in one direction.
struct MfemKnotUse {
  Index index = 0;
  bool reversed = false;
};

/// The edges that MFEM derives for a mesh that lists none: in the order in which the elements have
/// them, each from its lower vertex, with one knot vector for each family of opposite edges.
std::vector<MfemEdge> derive_mfem_edges(const MfemTopology& topology);

/// For each element, the knot vectors of its directions, from those of its edges. If these
/// are `derived`, the edge at its first vertex says which way they run.
std::vector<std::array<MfemKnotUse, 3>> assign_mfem_knots(const Source& source,
                                                          const MfemTopology& topology,
                                                          const std::vector<KnotVector>& knots,
                                                          bool derived);

/// The same space with its parameter running the other way. Throws InputError if round-off makes
/// too many knots equal.
KnotVector mirrored_knots(const KnotVector& knots);

}  // namespace dualdyn
