#pragma once

#include <memory>
#include <string>

#include "band/kronecker_sum.hpp"
#include "operators/cost.hpp"

namespace dualdyn {

/// With r = diag(d) A diag(d) in, a sweep does out = scale · r, or adds that to out.
struct SweepArguments {
  const double* in = nullptr;
  double* out = nullptr;
  double scale = 1.0;
  bool accumulate = false;
  const double* diagonal = nullptr;   ///< d, one per control point; ones if null
  double* product_with_in = nullptr;  ///< receives in · r, unless null
  const double* other = nullptr;
  double* product_with_other = nullptr;  ///< receives other · r, unless null
};

/// The CPU schedule for a KroneckerSum A: all passes are fused over tiles of control points, so
/// each field goes through memory once.
class BandSweep {
 public:
  virtual ~BandSweep() = default;
  virtual void run(const SweepArguments& arguments) = 0;

  /// Of a run that accumulates.
  virtual Cost cost(bool with_diagonal) const = 0;
};

std::unique_ptr<BandSweep> make_band_sweep(const std::string& label, const KroneckerSum& sum);

}  // namespace dualdyn
