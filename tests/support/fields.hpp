#pragma once

#include <algorithm>
#include <cmath>

#include <dualdyn/solver.hpp>

#include "operators/system.hpp"
#include "setup/integrals.hpp"

namespace dualdyn::test {

inline Field random_field(const System& system, std::uint64_t seed) {
  Field field = system.algebra().allocate("test::random");
  system.algebra().set_random(seed, field);
  return field;
}

/// The largest difference, over the largest entry of `expected`. Not a number if any entry is none.
inline double difference(const ConstField& found, const ConstField& expected) {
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
  const ErrorNorms norms = l2_norms(Space(model), field, exact, "exact");
  return norms.error / norms.exact;
}

/// A solver that has reached `end`.
inline Solver run_to(const Model& model, double end, std::optional<double> step = std::nullopt) {
  Solver solver(model, {step, end});
  solver.advance(std::llround(end / solver.step()));
  return solver;
}

}  // namespace dualdyn::test
