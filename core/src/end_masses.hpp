#pragma once

#include <dualdyn/knot_vector.hpp>

#include "band_matrix.hpp"

namespace dualdyn {

/// Returns G + j jᵀ for a vector j at each end of a Gram matrix G, with the reach 2p + 1.
///
/// One mode at each free end lies far above all others, and sets the step. j brings its frequency
/// down to a cap, and is otherwise as small as it can be on the waves that the mesh resolves. It
/// lies on the outer 2p + 2 functions and vanishes on quadratics, so it adds nothing to the total
/// mass. An end gets none below degree 4, or if too few elements lie beside it.
BandMatrix with_end_masses(const KnotVector& knots, const BandMatrix& gram);

}  // namespace dualdyn
