#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <dualdyn/solver.hpp>

#include "analysis/error_norms.hpp"
#include "fields/integrals.hpp"
#include "stepping/properties.hpp"
#include "system/rest_state.hpp"
#include "system/system.hpp"

namespace dualdyn::test {

inline Field random_field(const System& system, std::uint64_t seed) {
  Field field = system.algebra().allocate("test::random");
  system.algebra().set_random(seed, field);
  return field;
}

/// The largest difference, over the largest entry of `expected`. Not a number if any entry is none.
inline double difference(const ConstField& found_field, const ConstField& expected_field) {
  const HostArray<const double> found = to_host(found_field);
  const HostArray<const double> expected = to_host(expected_field);
  double largest = 0.0;
  double scale = 0.0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (std::isnan(found(i) - expected(i))) return NAN;
    largest = std::max(largest, std::abs(found(i) - expected(i)));
    scale = std::max(scale, std::abs(expected(i)));
  }
  return largest / scale;
}

inline double relative_error(const Model& model, const ConstField& field,
                             const VectorFunction& exact) {
  const ErrorNorms norms = l2_norms(Domain(model), field, exact, "exact");
  return norms.error / norms.exact;
}

/// out += scale · A(in). Returns one of the readings.
inline double reading(const System& system, Operator& matrix, double scale, const Field& in,
                      const Field& out, double* Readings::*which = &Readings::energy) {
  return system.algebra().executor().total([&](double* slot) {
    Readings readings;
    readings.*which = slot;
    matrix.add(scale, in, out, readings);
  });
}

/// The refined control points, as a field.
inline HostArray<double> control_points(const Domain& domain) {
  HostArray<double> field = zeros_on_host("test::points", domain.points(), domain.dimension());
  for (const Space& space : domain.spaces()) {
    const Patch refined = space.patch().refined(space.knots());
    for (Index i = 0; i < space.points() * space.dimension(); ++i)
      field(space.entry(i / space.points(), i % space.points())) =
          refined.control_points()[i % space.points()][i / space.points()];
  }
  return field;
}

/// The displacement (F - I) X, which splines hold exactly.
inline Field affine_displacement(const Domain& domain, const Matrix3& f) {
  const HostArray<double> x = control_points(domain);
  const HostArray<double> u = zeros_on_host("test::affine", domain.points(), domain.dimension());
  for_each_index(
      whole({domain.points(), domain.dimension(), domain.dimension()}), [&](const Index3& at) {
        const auto [i, c, d] = at;
        u(c * domain.points() + i) += (f[c][d] - (c == d ? 1 : 0)) * x(d * domain.points() + i);
      });
  return to_device(u);
}

/// On the host: the lane schedule where there is one, and teams of one thread, of two, and of all
/// up to four. A GPU has one schedule.
inline std::vector<Execution> all_schedules() {
  if (!std::is_same_v<ExecutionSpace, Kokkos::DefaultHostExecutionSpace>) return {Execution{}};
  std::vector<Execution> schedules{{ExecutionSpace(), true, 1}};
  if (!separate_memory) schedules.emplace_back();
  if (worker_count() > 1) schedules.push_back({ExecutionSpace(), true, 2});
  if (worker_count() > 2)
    schedules.push_back({ExecutionSpace(), true, std::min(4, worker_count())});
  return schedules;
}

/// A solver that has reached `end`.
inline Solver run_to(const Model& model, double end, std::optional<double> step = std::nullopt) {
  Solver solver(model, {step, end});
  solver.advance_to(end);
  return solver;
}

}  // namespace dualdyn::test
