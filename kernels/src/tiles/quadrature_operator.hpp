#pragma once

#include <memory>
#include <vector>

#include "algebra/operator.hpp"
#include "runtime/executor.hpp"
#include "tiles/law_kernels.hpp"

// Sum factorisation over tiles of quadrature points, for any geometry.

namespace dualdyn {

/// A patch's part of an integral, with its law. The laws of one operator all act on gradients, or
/// all on values.
struct PatchIntegral : PatchGrid {
  std::shared_ptr<const LawKernels> law;
  std::shared_ptr<const LawKernels> mass_law{};  ///< for add_with_mass of the lean and team kernels
};

/// The CPU schedule, in cpu/: SIMD lanes across neighbouring quadrature points. A build for a GPU
/// lacks it. Parts that follow each other on one patch share their tiles, and the loss on a second
/// grid is the viscous one.
std::unique_ptr<Operator> make_tile_operator(const Executor& executor,
                                             const std::vector<PatchIntegral>& patches,
                                             Precision precision);

/// A second CPU schedule, in cpu/, for rules with few points beside the degree. It takes linear
/// laws in 3D and double precision, on patches that are not thin in their first direction.
bool suits_lean_kernel(const PatchIntegral& part);
std::unique_ptr<Operator> make_lean_operator(const Executor& executor,
                                             const std::vector<PatchIntegral>& patches);

/// The GPU schedule, in gpu/: a team per tile, with its contractions in scratch memory.
std::unique_ptr<Operator> make_team_operator(const Executor& executor,
                                             const std::vector<PatchIntegral>& patches,
                                             Precision precision);

/// In the schedule of the executor. Either takes all patches in one launch.
inline std::unique_ptr<Operator> make_quadrature_operator(const Executor& executor,
                                                          const std::vector<PatchIntegral>& patches,
                                                          Precision precision) {
  if constexpr (!separate_memory) {
    if (!executor.teams()) return make_tile_operator(executor, patches, precision);
  }
  return make_team_operator(executor, patches, precision);
}

}  // namespace dualdyn
