#pragma once

#include "commands/command.hpp"

namespace dualdyn {

/// What a timing was taken on: the processor, memory, system, compiler, flags, Kokkos and commit.
Report provenance();

}  // namespace dualdyn
