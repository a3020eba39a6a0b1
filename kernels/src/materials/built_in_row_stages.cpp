#include "materials/law_choice.hpp"
#include "materials/law_kernels.hpp"
#include "tiles/cpu/row_stage.hpp"

namespace dualdyn {

template <class Real>
std::unique_ptr<RowStage<Real>> row_stage_of(const Space& space, Form form) {
  if constexpr (std::is_same_v<Real, double>) {
    if (const KernelLaw* law = own_law(space, form)) return law->row_stage(space.rational());
  }
  if (form == Form::stiffness && space.squared_weight_tests())
    return std::make_unique<LawRowStage<Real, ScalarLaw<1>, true, true>>(ScalarLaw<1>{});
  return visit_law<Real>(
      space, form, [&](const auto& law) { return make_row_stage<Real>(law, space.rational()); });
}

template std::unique_ptr<RowStage<float>> row_stage_of<float>(const Space&, Form);
template std::unique_ptr<RowStage<double>> row_stage_of<double>(const Space&, Form);

}  // namespace dualdyn
