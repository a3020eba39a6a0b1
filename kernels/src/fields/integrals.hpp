#pragma once

#include <string>
#include <vector>

#include "domain.hpp"
#include "fields/sparse_vector.hpp"
#include "runtime/memory.hpp"

// Integrals of given functions against the test functions R, with degree + 1 Gauss points, or in
// the body with the lean rule if the scheme has that. They run on the host, where the geometry and
// the user's functions are. Each rank gets its own part of them.

namespace dualdyn {

/// The row sums of the consistent mass, ∫ ρ R: one per control point. Patches with an entry in
/// `uniform_inertia`, their constant ρ |det J|, need no quadrature.
HostArray<double> row_sum_masses(const Domain& domain, const std::vector<double>& uniform_inertia);

/// The whole integrals of the B-splines over the parameters.
HostArray<double> spline_integrals(const Domain& domain);

/// For each control point: one over the root of the factor by which absorbing layers stretch its
/// volume.
HostArray<double> inverse_stretch_roots(const Domain& domain);

/// This rank's part of the mass, with absorbing layers only as large as the geometry has them.
double unstretched_mass(const Domain& domain);

/// ∫ ρ where the test functions are W² R, so that the row sums do not add up to it.
double mass_under_weighted_tests(const Domain& domain);

/// ∫ ρ (c_p n nᵀ + c_s (I - n nᵀ)) R over a side, for the wave speeds c: one per stored point. They
/// are whole for the functions that live on the part's elements, which must reach the side.
std::vector<Matrix3> side_impedances(const Space& part, const Side& side);

/// The functions that live at a parametric place, with their values there.
SparseVector shape_values(const Domain& domain, const Location& place);

}  // namespace dualdyn
