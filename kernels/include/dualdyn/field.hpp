#pragma once

#include <Kokkos_Core.hpp>

namespace dualdyn {

/// Where the kernels run: the GPU if Kokkos has one.
using ExecutionSpace = Kokkos::DefaultExecutionSpace;

/// Spline coefficients. With n control points, component c of point i is entry c · n + i. The
/// points of one patch follow those of the one before, and its first direction runs fastest.
///
/// Fixed entries are stored too, and each patch has its own copy of a point that it shares. The
/// copies of a displacement or a velocity are equal; those of a force or a momentum add up.
using Field = Kokkos::View<double*, ExecutionSpace::memory_space>;
using ConstField = Field::const_type;

}  // namespace dualdyn
