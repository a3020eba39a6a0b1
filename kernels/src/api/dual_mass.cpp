#include <dualdyn/dual_mass.hpp>

#include <cmath>

#include "api/embedding.hpp"
#include "dual_basis.hpp"
#include "end_masses.hpp"
#include "geometry.hpp"
#include "mass/balance.hpp"
#include "mass/schemes.hpp"
#include "message.hpp"
#include "quadrature.hpp"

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

Box free_box(const Index3& size, const std::vector<Support>& supports, int component) {
  Box box = whole(size);
  for (const Support& support : supports) {
    if (support.components[component]) leave_out_side(box, size, support.side);
  }
  return box;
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
  Inside(const std::vector<KnotVector>& knots, int components)
      : dimension(static_cast<int>(knots.size())),
        held(0, product(basis_size(knots)), basis_size(knots), components) {}

  KroneckerSum on_scalars(const KroneckerFactors& factors, const Index3& size) const {
    KroneckerSum sum(0, held.field_points, size, 1);
    sum.add_diagonal_block(0, factors);
    return sum;
  }

  void use_approximate_duals(const std::vector<KnotVector>& knots,
                             const std::vector<Support>& supports, const ConstField& row_sums,
                             std::optional<int> reproduction) {
    const Index3 size = basis_size(knots);
    KroneckerFactors duals;
    for (int d = 0; d < dimension; ++d)
      duals[d] = approximate_dual(knots[d], reproduction.value_or(knots[d].degree()));
    diagonal = balanced_diagonal(executor, on_scalars(duals, size), as_input(row_sums),
                                 integrals_of(knots));
    for (int c = 0; c < held.components; ++c) {
      const Box free = free_box(size, supports, c);
      KroneckerFactors own;
      for (int d = 0; d < dimension; ++d)
        own[d] = condensed(duals[d], free.begin[d] > 0, free.end[d] < size[d]);
      held.add_diagonal_block(c, own);
    }
    mass = make_dual_mass(executor, {held}, diagonal);
  }

  void use_exact_duals(const std::vector<KnotVector>& knots, const std::vector<Support>& supports,
                       const ConstField& row_sums, bool end_masses) {
    const Index3 size = basis_size(knots);
    KroneckerFactors grams;
    for (int d = 0; d < dimension; ++d) {
      grams[d] = gram_matrix(knots[d], gauss_rule(knots[d]));
      if (end_masses) grams[d] = with_end_masses(grams[d], find_end_masses(knots[d]));
    }
    const KroneckerLines gram(executor, "dualdyn::balance_gram", LineAction::multiply,
                              {on_scalars(grams, size)}, dimension);
    diagonal =
        gram_balanced_diagonal(executor, gram, as_input(row_sums), integrals_of(knots), nullptr);
    std::vector<Box> free;
    for (int c = 0; c < held.components; ++c) {
      held.add_diagonal_block(c, grams);
      free.push_back(free_box(size, supports, c));
    }
    mass = make_inverse_gram_mass(
        {executor, "dualdyn::gram_solve", LineAction::solve, {held}, dimension, free}, diagonal, {},
        nullptr);
    exact = true;
  }

  Executor executor;
  int dimension;
  bool exact = false;
  KroneckerSum held;  // S, or for exact duals G
  Field diagonal;
  std::unique_ptr<InverseMass> mass;
};

DualMass::DualMass(const std::vector<KnotVector>& knots, const std::vector<Support>& supports,
                   const ConstField& row_sums, int components, std::optional<int> reproduction)
    : inside_(nullptr, dispose<Inside>) {
  provide_kokkos();
  check_shape(knots, supports, components, reproduction);
  check_row_sums(row_sums, product(basis_size(knots)));
  inside_.reset(new Inside(knots, components));
  inside_->use_approximate_duals(knots, supports, row_sums, reproduction);
  inside_->executor.space().fence();
}

DualMass::DualMass(const std::vector<KnotVector>& knots, const std::vector<Support>& supports,
                   const ConstField& row_sums, int components, InverseGram duals)
    : inside_(nullptr, dispose<Inside>) {
  provide_kokkos();
  check_shape(knots, supports, components, std::nullopt);
  check_row_sums(row_sums, product(basis_size(knots)));
  inside_.reset(new Inside(knots, components));
  inside_->use_exact_duals(knots, supports, row_sums, duals.end_masses);
  inside_->executor.space().fence();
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
  if (inside.exact) throw InputError("exact duals have no band matrix; S is the inverse of one");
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
