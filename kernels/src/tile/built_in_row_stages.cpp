#include "operators/law_choice.hpp"
#include "tile/row_stage.hpp"

namespace dualdyn {

template <class Real>
std::unique_ptr<RowStage<Real>> built_in_row_stage(const Space& space, Form form) {
  if (form == Form::stiffness && space.squared_weight_tests())
    return std::make_unique<LawRowStage<Real, ScalarLaw<1>, true, true>>(ScalarLaw<1>{});
  return visit_law<Real>(
      space, form, [&](const auto& law) { return make_row_stage<Real>(law, space.rational()); });
}

template std::unique_ptr<RowStage<float>> built_in_row_stage<float>(const Space&, Form);
template std::unique_ptr<RowStage<double>> built_in_row_stage<double>(const Space&, Form);

}  // namespace dualdyn
