#include "statics/assembly.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <dualdyn/error.hpp>

#include "fields/field_algebra.hpp"

namespace dualdyn {
namespace {

/// Columns that are this far apart share no row.
Index3 probe_period(const Domain& domain) {
  Index3 period{1, 1, 1};
  for (const Space& space : domain.spaces()) {
    for (int d = 0; d < space.dimension(); ++d) {
      period[d] =
          std::max(period[d], std::min<Index>(space.size()[d], 2 * space.knots()[d].degree() + 1));
    }
  }
  return period;
}

Box columns_of(const Space& space, Index row) {
  return band_around(space, unflatten(row % space.field_points() - space.offset(), space.size()));
}

CsrMatrix empty_pattern(const Domain& domain) {
  if (assembly_size(domain).entries > std::numeric_limits<int>::max())
    throw ResourceError("the matrix is too large to assemble");
  CsrMatrix csr{{0}, {}, {}};
  for (Index row = 0; row < domain.entries(); ++row) {
    const Box box = columns_of(domain.space_at(row % domain.points()), row);
    csr.starts.push_back(static_cast<int>(csr.starts.back() + box.count() * domain.components()));
  }
  csr.columns.resize(csr.starts.back());
  csr.values.resize(csr.starts.back());
  return csr;
}

}  // namespace

Box band_around(const Space& space, const Index3& at) {
  Box box;
  for (int d = 0; d < space.dimension(); ++d) {
    box.begin[d] = at[d] - space.knots()[d].degree();
    box.end[d] = at[d] + space.knots()[d].degree() + 1;
  }
  return intersection(box, whole(space.size()));
}

AssemblySize assembly_size(const Domain& domain) {
  double entries = 0.0;
  for (const Space& space : domain.spaces()) {
    double own = std::pow(domain.components(), 2);
    for (int d = 0; d < space.dimension(); ++d) {
      const double degree = space.knots()[d].degree();
      own *= static_cast<double>(space.size()[d]) * (2 * degree + 1) - degree * (degree + 1);
    }
    entries += own;
  }
  return {entries, static_cast<double>(product(probe_period(domain)) * domain.components())};
}

CsrMatrix assemble(const FieldAlgebra& algebra, const Domain& domain, Operator& matrix) {
  if (!domain.hinges().empty()) return assemble_with_hinges(algebra, domain, matrix);
  CsrMatrix csr = empty_pattern(domain);
  const Field out = algebra.allocate("dualdyn::assembly_out");
  const Index3 period = probe_period(domain);
  for (Index probe = 0; probe < product(period) * domain.components(); ++probe) {
    const Index component = probe / product(period);
    const Index3 colour = unflatten(probe % product(period), period);
    const HostArray<double> in =
        zeros_on_host("dualdyn::assembly_in", domain.points(), domain.components());
    algebra.set_zero(out);
    for (const Space& space : domain.spaces()) {
      for_each_index(whole(space.size()), [&](const Index3& at) {
        if (Index3{at[0] % period[0], at[1] % period[1], at[2] % period[2]} != colour) return;
        in(space.entry(component, flatten(at, space.size()))) = 1.0;
      });
    }
    matrix.add(1.0, to_device(in), out, {});
    const HostArray<double> column = to_host(out);
    const Index parts = divide_up(domain.entries(), 8192);
    for_each_host_task("dualdyn::assemble", parts, [&](Index part, int) {
      for (Index row = even_cut(domain.entries(), parts, part);
           row < even_cut(domain.entries(), parts, part + 1); ++row) {
        const Space& space = domain.space_at(row % domain.points());
        const Box box = columns_of(space, row);
        Index3 at = box.begin;
        for (int d = 0; d < 3; ++d)
          at[d] += (colour[d] + period[d] - at[d] % period[d]) % period[d];
        if (Box{at, box.end}.empty()) continue;
        const Index entry = csr.starts[row] + component * box.count() + box.offset(at);
        csr.columns[entry] = static_cast<int>(space.entry(component, flatten(at, space.size())));
        csr.values[entry] = column(row);
      }
    });
  }
  return csr;
}

}  // namespace dualdyn
