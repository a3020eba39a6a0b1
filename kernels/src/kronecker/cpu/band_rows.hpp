#pragma once

#include <array>

#include "kronecker/band_product.hpp"
#include "kronecker/cpu/band_passes.hpp"

// How the rows of a band product come in from the fields and go out to them.

namespace dualdyn::band {

/// The sums for product_with_in and product_with_other.
using Products = std::array<double, 2>;

/// Copies `count` entries of the input, times the diagonal. `entry` is the first one's place in the
/// field, and `point` that in the diagonal.
inline void load_row(const BandArguments& arguments, Index entry, Index point, Index count,
                     double* row) {
  const double* in = arguments.in + entry;
  const double* diagonal = arguments.diagonal;
  if (diagonal == nullptr)
    return for_lanes(count, [&](Index i, auto lanes) { lanes.store(row + i, lanes.load(in + i)); });
  for_lanes(count, [&](Index i, auto lanes) {
    lanes.store(row + i, lanes.load(diagonal + point + i) * lanes.load(in + i));
  });
}

/// Finishes `count` results. It may overwrite them.
inline void store_row(const BandArguments& arguments, Index entry, Index point, Index count,
                      double* row, Products& products) {
  if (const double* diagonal = arguments.diagonal) {
    for_lanes(count, [&](Index i, auto lanes) {
      lanes.store(row + i, lanes.load(diagonal + point + i) * lanes.load(row + i));
    });
  }
  double* out = arguments.out + entry;
  const double scale = arguments.scale;
  if (arguments.accumulate) {
    for_lanes(count, [&](Index i, auto lanes) {
      lanes.store(out + i, lanes.load(out + i) + scale * lanes.load(row + i));
    });
  } else {
    for_lanes(count,
              [&](Index i, auto lanes) { lanes.store(out + i, scale * lanes.load(row + i)); });
  }
  if (arguments.product_with_in != nullptr)
    products[0] += dot_product(arguments.in + entry, row, count);
  if (arguments.product_with_other != nullptr)
    products[1] += dot_product(arguments.other + entry, row, count);
}

/// Runs multiply(task, worker, products) for each task, and passes the products on.
template <class Multiply>
void run_tasks(const Executor& executor, const char* label, Index count,
               const BandArguments& arguments, const Multiply& multiply) {
  const auto terms =
      executor.terms_for(count, {{arguments.product_with_in}, {arguments.product_with_other}});
  executor.for_each_task(label, count, [&](Index task, int worker) {
    Products products{};
    multiply(task, worker, products);
    for (int which = 0; which < 2; ++which) {
      if (terms[which] != nullptr) terms[which][task] = products[which];
    }
  });
}

}  // namespace dualdyn::band
