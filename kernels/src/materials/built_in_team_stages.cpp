#include "materials/law_choice.hpp"
#include "materials/law_kernels.hpp"
#include "tiles/gpu/team_stage.hpp"

namespace dualdyn {

template <class Real>
std::unique_ptr<TeamStage<Real>> team_stage_of(const Space& space, Form form) {
  if constexpr (std::is_same_v<Real, double>) {
    if (const KernelLaw* law = own_law(space, form)) return law->team_stage();
  }
  return visit_law<Real>(space, form, [](const auto& law) -> std::unique_ptr<TeamStage<Real>> {
    return std::make_unique<LawTeamStage<Real, std::decay_t<decltype(law)>>>(law);
  });
}

template std::unique_ptr<TeamStage<float>> team_stage_of<float>(const Space&, Form);
template std::unique_ptr<TeamStage<double>> team_stage_of<double>(const Space&, Form);

}  // namespace dualdyn
