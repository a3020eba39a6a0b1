#pragma once

#include <memory>

#include "domain.hpp"
#include "shells/shell_interior.hpp"

namespace dualdyn {

/// A rank's parts of the patches with their quadrature points, but for those that have none.
std::vector<PatchGrid> shell_grids(const Domain& domain, Quadrature quadrature);

/// The internal force of a shell with its hinges, around an interior on those grids. All ranks must
/// call it together.
std::unique_ptr<Operator> make_shell_operator(const Executor& executor, const Domain& domain,
                                              Quadrature quadrature,
                                              std::unique_ptr<ShellInterior> interior);

}  // namespace dualdyn
