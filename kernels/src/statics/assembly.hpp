#pragma once

#include <vector>

#include "algebra/operator.hpp"
#include "domain.hpp"
#include "fields/field_algebra.hpp"

namespace dualdyn {

/// A square matrix in compressed rows.
struct CsrMatrix {
  std::vector<int> starts;
  std::vector<int> columns;
  std::vector<double> values;
};

/// The entries of a stiffness or a consistent mass on one rank, by the entries of a field: patches
/// are not joined. They are probed from the operator, with one product for all columns that lie too
/// far apart to share a row.
CsrMatrix assemble(const FieldAlgebra& algebra, const Domain& domain, Operator& matrix);

struct AssemblySize {
  double entries;
  double products;
};
AssemblySize assembly_size(const Domain& domain);

}  // namespace dualdyn
