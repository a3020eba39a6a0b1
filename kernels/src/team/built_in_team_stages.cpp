#include "operators/law_choice.hpp"
#include "team/team_stage.hpp"

namespace dualdyn {

template <class Real>
std::unique_ptr<TeamStage<Real>> built_in_team_stage(const Space& space, Form form) {
  return visit_law<Real>(space, form, [](const auto& law) -> std::unique_ptr<TeamStage<Real>> {
    return std::make_unique<LawTeamStage<Real, std::decay_t<decltype(law)>>>(law);
  });
}

template std::unique_ptr<TeamStage<float>> built_in_team_stage<float>(const Space&, Form);
template std::unique_ptr<TeamStage<double>> built_in_team_stage<double>(const Space&, Form);

}  // namespace dualdyn
