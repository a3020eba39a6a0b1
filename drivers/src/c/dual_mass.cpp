#include <dualdyn/dual_mass.hpp>

#include <algorithm>

#include "c/arrays.hpp"
#include "geometry.hpp"

using namespace dualdyn;
using namespace dualdyn::c;

struct dualdyn_dual_mass {  // NOLINT(readability-identifier-naming): dualdyn.h names it
  DualMass mass;
  Index field_size;
};

int dualdyn_dual_mass_create(int dimension, const int* degrees, const int64_t* knot_counts,
                             const double* knots, int components, const int* fixed,
                             int reproduction, int64_t count, const double* row_sums,
                             dualdyn_dual_mass** mass, dualdyn_error* error) {
  return create(mass, error, [&] {
    const std::vector<KnotVector> vectors = knot_vectors(dimension, degrees, knot_counts, knots);
    std::vector<Support> supports;
    for (int side = 0; side < 2 * dimension && fixed != nullptr; ++side)
      supports.push_back(support(0, side, fixed[side]));
    provide_kokkos();
    const Arrays arrays(count, product(basis_size(vectors)), row_sums);
    const bool end_masses = reproduction == DUALDYN_INVERSE_GRAM_WITH_END_MASSES;
    if (end_masses || reproduction == DUALDYN_INVERSE_GRAM) {
      return new dualdyn_dual_mass{
          {vectors, supports, arrays.first, components, InverseGram(end_masses)},
          components * count};
    }
    return new dualdyn_dual_mass{{vectors, supports, arrays.first, components,
                                  reproduction == -1 ? std::nullopt : std::optional(reproduction)},
                                 components * count};
  });
}

void dualdyn_dual_mass_destroy(dualdyn_dual_mass* mass) {
  delete mass;
}

int dualdyn_dual_mass_apply(dualdyn_dual_mass* mass, int64_t size, const double* force,
                            double* acceleration, dualdyn_error* error) {
  return guarded(error, [&] {
    const Arrays arrays(size, given(mass, "the dual mass")->field_size, force, acceleration);
    mass->mass.apply(ExecutionSpace(), arrays.first, arrays.second);
    arrays.bring_back(arrays.second, acceleration);
  });
}

int dualdyn_dual_mass_diagonal(const dualdyn_dual_mass* mass, int64_t size, double* diagonal,
                               dualdyn_error* error) {
  return guarded(error, [&] {
    const ConstField own = given(mass, "the dual mass")->mass.diagonal();
    check_size("the diagonal", size, static_cast<int64_t>(own.size()));
    copy_out(own, given(diagonal, "the diagonal"));
  });
}

int dualdyn_dual_mass_matrix(const dualdyn_dual_mass* mass, int direction, int component,
                             int64_t size, double* entries, dualdyn_error* error) {
  return guarded(error, [&] {
    const Band band = given(mass, "the dual mass")->mass.matrix(direction, component);
    check_size("the band", size, static_cast<int64_t>(band.entries.size()));
    std::copy(band.entries.begin(), band.entries.end(), given(entries, "the band"));
  });
}
