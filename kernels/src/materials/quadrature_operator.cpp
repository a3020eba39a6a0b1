#include "materials/quadrature_operator.hpp"

#include "kronecker/gpu/team_band_product.hpp"
#include "tiles/cpu/tile_operator.hpp"
#include "tiles/gpu/team_operator.hpp"

// A build with separate memory has no lane kernels.

namespace dualdyn {

std::unique_ptr<Operator> make_quadrature_operator(const Executor& executor,
                                                   const std::vector<PatchGrid>& patches, Form form,
                                                   Precision precision) {
  if constexpr (!separate_memory) {
    if (!executor.teams()) return make_tile_operator(executor, patches, form, precision);
  }
  return make_team_operator(executor, patches, form, precision);
}

std::unique_ptr<BandProduct> make_band_product(const Executor& executor, const char* label,
                                               const std::vector<KroneckerSum>& patches) {
  if constexpr (!separate_memory) {
    if (!executor.teams()) return make_lane_band_product(executor, label, patches);
  }
  return make_team_band_product(executor, label, patches);
}

}  // namespace dualdyn
