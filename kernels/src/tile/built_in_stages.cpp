#include "tile/built_in_stages.hpp"

#include "operators/law_choice.hpp"

namespace dualdyn {

template <class Real>
std::unique_ptr<RowStage<Real>> stiffness_row_stage(const Space& space) {
  if (space.squared_weight_tests()) {
    return std::make_unique<LawRowStage<Real, ScalarLaw<1>, true, true>>(ScalarLaw<1>{});
  }
  return visit_stiffness_law(
      space, [&](const auto& law) { return make_row_stage<Real>(law, space.rational()); });
}

template std::unique_ptr<RowStage<float>> stiffness_row_stage<float>(const Space&);
template std::unique_ptr<RowStage<double>> stiffness_row_stage<double>(const Space&);

std::unique_ptr<RowStage<double>> inertia_row_stage(const Space& space) {
  return visit_inertia_law(
      space, [&](const auto& law) { return make_row_stage<double>(law, space.rational()); });
}

}  // namespace dualdyn
