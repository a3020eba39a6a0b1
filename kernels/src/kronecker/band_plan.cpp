#include "kronecker/band_plan.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace dualdyn {
namespace {

using Term = KroneckerSum::Term;

BandPlan plan_terms(const std::vector<Term>& terms) {
  BandPlan plan;
  std::map<int, std::set<int>> plane_matrices;
  for (const Term& term : terms) plane_matrices[term.in].insert(term.matrix[2]);
  std::map<std::pair<int, int>, int> slot_of;
  for (const auto& [component, matrices] : plane_matrices) {
    plan.inputs.push_back({component, {matrices.begin(), matrices.end()}});
    for (const int matrix : matrices) slot_of[{component, matrix}] = plan.slots++;
  }

  // By output component, matrix along the rows and matrix across them.
  std::map<int, std::map<int, std::map<int, BandPlan::Mix>>> sources;
  for (const Term& term : terms) {
    sources[term.out][term.matrix[0]][term.matrix[1]].emplace_back(
        term.factor, slot_of.at({term.in, term.matrix[2]}));
  }
  for (const auto& [component, lines] : sources) {
    BandPlan::Output& output = plan.outputs.emplace_back(BandPlan::Output{component, {}});
    for (const auto& [line_matrix, rows] : lines) {
      BandPlan::LineTerm& line = output.lines.emplace_back(BandPlan::LineTerm{line_matrix, {}});
      for (const auto& [row_matrix, mix] : rows) {
        if (mix.size() == 1) {
          line.rows.push_back({mix.front().first, row_matrix, mix.front().second});
        } else {
          plan.mixes.push_back(mix);
          line.rows.push_back({1.0, row_matrix, plan.slots++});
        }
      }
    }
  }
  return plan;
}

}  // namespace

std::vector<BandPlan> plan_passes(const KroneckerSum& sum) {
  const bool coupled = std::any_of(sum.terms.begin(), sum.terms.end(),
                                   [](const Term& term) { return term.in != term.out; });
  std::map<int, std::vector<Term>> groups;
  for (const Term& term : sum.terms) groups[coupled ? 0 : term.out].push_back(term);
  std::vector<BandPlan> plans;
  plans.reserve(groups.size());
  for (const auto& group : groups) plans.push_back(plan_terms(group.second));
  return plans;
}

}  // namespace dualdyn
