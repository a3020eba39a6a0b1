#pragma once

#include <memory>

#include "algebra/operator.hpp"
#include "domain.hpp"
#include "fields/field_algebra.hpp"
#include "shells/shell_interior.hpp"

// Plain kernels to check the tuned ones against. They are written as in a textbook and share no
// loops, stresses or point data with those. They always run on the host, with copies of the fields
// if need be.

namespace dualdyn {

/// Element by element, with every NURBS function evaluated at every point. The last two arguments
/// are those of stiffness_law.
std::unique_ptr<Operator> make_reference_operator(const Executor& executor, const Space& space,
                                                  const Grid& grid, Form form,
                                                  StressPart part = StressPart::whole,
                                                  double least_crossing_time = 0.0);

/// The same for a shell, point by point. Its hinges are those of the tuned kernels.
std::unique_ptr<ShellInterior> make_reference_shell(const Executor& executor,
                                                    const std::vector<PatchGrid>& grids);

/// diag(d) S̄ diag(d) on each patch, one pass after the other.
std::unique_ptr<InverseMass> make_reference_dual_mass(const FieldAlgebra& algebra,
                                                      const Domain& domain, const Field& diagonal);

/// diag(d) Ḡ⁻¹ diag(d) likewise, with the scheme's end masses, one line after the other.
std::unique_ptr<InverseMass> make_reference_gram_mass(const FieldAlgebra& algebra,
                                                      const Domain& domain, const Field& diagonal);

}  // namespace dualdyn
