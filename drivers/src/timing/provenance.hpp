#pragma once

#include "output/report.hpp"

namespace dualdyn {

/// What a timing was taken on: the processor, memory, system, compiler, flags, Kokkos and commit.
Report provenance();

}  // namespace dualdyn
