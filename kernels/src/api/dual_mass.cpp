#include <dualdyn/dual_mass.hpp>

#include <cmath>

#include "api/embedding.hpp"
#include "dual_basis.hpp"
#include "geometry.hpp"
#include "mass/balance.hpp"
#include "mass/schemes.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

void check_shape(const std::vector<KnotVector>& knots, const std::vector<Support>& supports,
                 int components, std::optional<int> reproduction) {
  const auto dimension = static_cast<int>(knots.size());
  if (dimension < 1 || dimension > 3)
    throw InputError(message("expected 1 to 3 knot vectors, found ", dimension));
  if (components < 1 || components > 3)
    throw InputError(message("expected 1 to 3 components, found ", components));
  for (const KnotVector& own : knots) {
    if (reproduction && (*reproduction < 0 || *reproduction > own.degree())) {
      throw InputError(message("the reproduction must be 0 to the degree, ", own.degree(), ", not ",
                               *reproduction));
    }
  }
  for (const Support& support : supports) {
    const Side& side = support.side;
    if (side.patch != 0 || side.direction < 0 || side.direction >= dimension) {
      throw InputError(message("a support is on direction ", side.direction, " of patch ",
                               side.patch, ", but there is one patch of dimension ", dimension));
    }
  }
}

void check_row_sums(const ConstField& row_sums, Index points) {
  check_fields(points, {{"the array of row sums", row_sums}});
  const HostArray<const double> masses = to_host(row_sums);
  for (Index i = 0; i < points; ++i) {
    if (masses(i) > 0.0 && std::isfinite(masses(i))) continue;
    throw InputError(
        message("row sum ", i, " is ", masses(i), "; all must be positive, also at the supports"));
  }
}

Field integrals_of(const std::vector<KnotVector>& knots) {
  const BasisIntegrals integral(knots);
  const Index3 size = basis_size(knots);
  const HostArray<double> all = allocate_on_host<double>("dualdyn::diagonal", product(size));
  for_each_index(whole(size), [&](const Index3& at) { all(flatten(at, size)) = integral(at); });
  return to_device(all);
}

}  // namespace

struct DualMass::Inside {
  Inside(const std::vector<KnotVector>& knots, const std::vector<Support>& supports,
         const ConstField& row_sums, int components, std::optional<int> reproduction)
      : dimension(static_cast<int>(knots.size())),
        held(0, product(basis_size(knots)), basis_size(knots), components) {
    KroneckerFactors duals;
    for (int d = 0; d < dimension; ++d)
      duals[d] = approximate_dual(knots[d], reproduction.value_or(knots[d].degree()));
    KroneckerSum free(0, held.field_points, basis_size(knots), 1);
    free.add_diagonal_block(0, duals);
    diagonal = balanced_diagonal(executor, free, as_input(row_sums), integrals_of(knots));
    for (int c = 0; c < components; ++c) {
      std::array<std::array<bool, 2>, 3> fixed{};
      for (const Support& support : supports)
        fixed[support.side.direction][support.side.upper ? 1 : 0] |= support.components[c];
      KroneckerFactors own;
      for (int d = 0; d < dimension; ++d) own[d] = condensed(duals[d], fixed[d][0], fixed[d][1]);
      held.add_diagonal_block(c, own);
    }
    mass = make_dual_mass(executor, {held}, diagonal);
    executor.space().fence();
  }

  Executor executor;
  int dimension;
  KroneckerSum held;
  Field diagonal;
  std::unique_ptr<InverseMass> mass;
};

DualMass::DualMass(const std::vector<KnotVector>& knots, const std::vector<Support>& supports,
                   const ConstField& row_sums, int components, std::optional<int> reproduction)
    : inside_(nullptr, dispose<Inside>) {
  provide_kokkos();
  check_shape(knots, supports, components, reproduction);
  check_row_sums(row_sums, product(basis_size(knots)));
  inside_.reset(new Inside(knots, supports, row_sums, components, reproduction));
}

void DualMass::apply(const ExecutionSpace& space, const ConstField& force,
                     const Field& acceleration) {
  require_kokkos();
  Inside& inside = opened(inside_);
  check_fields(inside.held.field_points * inside.held.components,
               {{"the force", force}, {"the acceleration", acceleration}});
  inside.executor.move_to(space);
  inside.mass->apply(as_input(force), acceleration);
}

Band DualMass::matrix(int direction, int component) const {
  const Inside& inside = opened(inside_);
  if (direction < 0 || direction >= inside.dimension || component < 0 ||
      component >= inside.held.components) {
    throw InputError(message("there is no direction ", direction, " of component ", component,
                             "; both count from 0"));
  }
  const BandMatrix& matrix = inside.held.matrices[direction][component];
  Band band{matrix.size(), matrix.reach(), {}};
  for (Index row = 0; row < band.size; ++row) {
    for (Index column = row - band.reach; column <= row + band.reach; ++column)
      band.entries.push_back(matrix(row, column));
  }
  return band;
}

ConstField DualMass::diagonal() const {
  require_kokkos();
  return opened(inside_).diagonal;
}

}  // namespace dualdyn
