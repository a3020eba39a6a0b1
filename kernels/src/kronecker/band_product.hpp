#pragma once

#include <memory>
#include <vector>

#include "algebra/cost.hpp"
#include "kronecker/kronecker_sum.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// With r = diag(d) A diag(d) in, a band product sets out = scale · r, or adds that to out.
/// All pointers are to the device.
struct BandArguments {
  const double* in = nullptr;
  double* out = nullptr;
  double scale = 1.0;
  bool accumulate = false;
  const double* diagonal = nullptr;   ///< d, one per control point; ones if null
  double* product_with_in = nullptr;  ///< a slot for in · r, or null
  const double* other = nullptr;
  double* product_with_other = nullptr;  ///< a slot for other · r, or null
};

/// Applies a KroneckerSum A on each patch. All passes are fused over tiles of control points, so
/// each field goes through memory once.
class BandProduct {
 public:
  explicit BandProduct(const std::vector<KroneckerSum>& patches);
  virtual ~BandProduct() = default;
  virtual void run(const BandArguments& arguments) = 0;

  /// Of a run that accumulates.
  virtual Cost cost(bool with_diagonal) const;

 private:
  Cost cost_;
  Cost diagonal_cost_;
};

/// In the schedule of the executor. It takes all patches in one launch.
std::unique_ptr<BandProduct> make_band_product(const Executor& executor, const char* label,
                                               const std::vector<KroneckerSum>& patches);

/// The same for sums with one term for each component, whose rows are thin slabs. A run must
/// accumulate, and have no diagonal. A row whose entry on the diagonal is zero must be zero.
std::unique_ptr<BandProduct> make_slab_product(const Executor& executor, const char* label,
                                               const std::vector<KroneckerSum>& patches);

/// The GPU schedule, in gpu/: a team per tile of control points, with the passes in scratch memory.
std::unique_ptr<BandProduct> make_team_band_product(const Executor& executor, const char* label,
                                                    const std::vector<KroneckerSum>& patches);

/// The CPU schedules, in cpu/: SIMD lanes along the rows. A build for a GPU lacks them.
std::unique_ptr<BandProduct> make_lane_slab_product(const Executor& executor, const char* label,
                                                    const std::vector<KroneckerSum>& patches);
std::unique_ptr<BandProduct> make_lane_band_product(const Executor& executor, const char* label,
                                                    const std::vector<KroneckerSum>& patches);

}  // namespace dualdyn
