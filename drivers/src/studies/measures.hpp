#pragma once

#include "studies/models.hpp"

// Single figures of the studies, which the tests assert too.

namespace dualdyn::studies {

/// The relative L2 error of the tenth mode of the fixed-free bar on mesh A, after the best scaling.
double tenth_mode_error(const Variant& variant, int degree, Index elements);

/// That of the fixed-fixed bar, released in its second mode, at t = 1.925.
double released_bar_error(const Variant& variant, int degree, Index elements, TimeScheme integrator,
                          double step);

/// That of the standing wave on the distorted square at t = 1, with a negligible error in time.
double distorted_square_error(const Variant& variant, int degree, Index elements);

/// The largest |Im ω| of the distorted square in plane strain, with all sides fixed.
double growth_rate(const Variant& variant, int degree, Index elements);

/// The largest in the six lowest frequencies of a simply supported plate on a warped mesh.
double plate_frequency_error(const Variant& variant, int degree, Index elements);

}  // namespace dualdyn::studies
