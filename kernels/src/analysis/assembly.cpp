#include "analysis/assembly.hpp"

#include <algorithm>
#include <limits>

#include <dualdyn/error.hpp>

#include "fields/field_algebra.hpp"

namespace dualdyn {
namespace {

Box neighbours(const Space& space, const Index3& at) {
  Box box;
  for (int d = 0; d < space.dimension(); ++d) {
    box.begin[d] = at[d] - space.knots()[d].degree();
    box.end[d] = at[d] + space.knots()[d].degree() + 1;
  }
  return intersection(box, whole(space.size()));
}

CsrMatrix empty_pattern(const Space& space) {
  CsrMatrix csr{{0}, {}, {}};
  for (Index row = 0; row < space.dofs(); ++row) {
    const Box box = neighbours(space, unflatten(row % space.points(), space.size()));
    const Index end = csr.starts.back() + box.count() * space.components();
    if (end > std::numeric_limits<int>::max())
      throw ResourceError("the matrix is too large to assemble");
    csr.starts.push_back(static_cast<int>(end));
  }
  csr.columns.resize(csr.starts.back());
  csr.values.resize(csr.starts.back());
  return csr;
}

}  // namespace

CsrMatrix assemble(const FieldAlgebra& algebra, const Space& space, Operator& matrix) {
  CsrMatrix csr = empty_pattern(space);
  const Field out = algebra.allocate("dualdyn::assembly_out");
  Index3 period{1, 1, 1};
  for (int d = 0; d < space.dimension(); ++d) {
    period[d] = std::min<Index>(space.size()[d], 2 * space.knots()[d].degree() + 1);
  }
  for (Index probe = 0; probe < product(period) * space.components(); ++probe) {
    const Index component = probe / product(period);
    const Index3 colour = unflatten(probe % product(period), period);
    const HostArray<double> in =
        zeros_on_host("dualdyn::assembly_in", space.points(), space.components());
    algebra.set_zero(out);
    for_each_index(whole(space.size()), [&](const Index3& at) {
      if (Index3{at[0] % period[0], at[1] % period[1], at[2] % period[2]} != colour) return;
      in(component * space.points() + flatten(at, space.size())) = 1.0;
    });
    matrix.add(1.0, to_device(in), out, {});
    const HostArray<double> column = to_host(out);
    const Index parts = divide_up(space.dofs(), 8192);
    for_each_host_task("dualdyn::assemble", parts, [&](Index part, int) {
      for (Index row = even_cut(space.dofs(), parts, part);
           row < even_cut(space.dofs(), parts, part + 1); ++row) {
        const Box box = neighbours(space, unflatten(row % space.points(), space.size()));
        Index3 at = box.begin;
        for (int d = 0; d < 3; ++d)
          at[d] += (colour[d] + period[d] - at[d] % period[d]) % period[d];
        if (Box{at, box.end}.empty()) continue;
        const Index entry = csr.starts[row] + component * box.count() + box.offset(at);
        csr.columns[entry] =
            static_cast<int>(component * space.points() + flatten(at, space.size()));
        csr.values[entry] = column(row);
      }
    });
  }
  return csr;
}

}  // namespace dualdyn
