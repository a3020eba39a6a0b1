#pragma once

#include <Kokkos_Core.hpp>

namespace dualdyn {

using ExecutionSpace = Kokkos::DefaultHostExecutionSpace;

/// Spline coefficients. With n control points, component c of point i is entry c · n + i, and the
/// first direction of the patch runs fastest. Fixed entries are stored too.
using Field = Kokkos::View<double*, ExecutionSpace::memory_space>;
using ConstField = Field::const_type;

}  // namespace dualdyn
