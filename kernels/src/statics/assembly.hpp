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

/// What that does for a shell with hinges, which reach further than the bands of its patches. The
/// matrix must be symmetric.
CsrMatrix assemble_with_hinges(const FieldAlgebra& algebra, const Domain& domain, Operator& matrix);

/// The control points of a space whose functions overlap that of one.
Box band_around(const Space& space, const Index3& at);

struct AssemblySize {
  double entries;
  double products;
};
AssemblySize assembly_size(const Domain& domain);

}  // namespace dualdyn
