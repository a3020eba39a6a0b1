#pragma once

#include <array>
#include <vector>

#include <dualdyn/knot_vector.hpp>

#include "band_matrix.hpp"

namespace dualdyn {

/// A vector j for the lower and for the upper end, each from its end inwards. It is empty for none.
using EndMasses = std::array<std::vector<double>, 2>;

/// End masses replace a Gram matrix G by G + j jᵀ.
///
/// One mode at each free end lies far above all others, and sets the step. j brings its frequency
/// down to a cap, and is otherwise as small as it can be on the waves that the mesh resolves. It
/// lies on the outer 2p + 2 functions and vanishes on quadratics, so it adds nothing to the total
/// mass. An end gets none below degree 4, or if too few elements lie beside it.
EndMasses find_end_masses(const KnotVector& knots);

/// It has the reach 2p + 1.
BandMatrix with_end_masses(const BandMatrix& gram, const EndMasses& masses);

}  // namespace dualdyn
