#pragma once

#include <vector>

#include "algebra/operator.hpp"
#include "fields/field_algebra.hpp"
#include "space.hpp"

namespace dualdyn {

/// A square matrix in compressed rows.
struct CsrMatrix {
  std::vector<int> starts;
  std::vector<int> columns;
  std::vector<double> values;
};

/// The entries of a stiffness or a consistent mass on one patch, for baselines and studies. They
/// are probed from the operator, with one product for all columns that lie too far apart to share a
/// row.
CsrMatrix assemble(const FieldAlgebra& algebra, const Space& space, Operator& matrix);

}  // namespace dualdyn
