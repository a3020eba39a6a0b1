#include "case/terms.hpp"

#include <map>

namespace dualdyn {

Section::Keys axis_names(int count) {
  Section::Keys names{"x", "y", "z"};
  names.resize(count);
  return names;
}

TimeFunction read_factor(const Section& section, Quantity quantity, Case& into) {
  if (section.has("time")) return read_history(section, "time", quantity, into);
  return {BoundedHistory{[](double) { return 1.0; }}};
}

std::vector<PrescribedMotion::Term> read_terms(const Section& section, const std::string& key,
                                               const std::vector<Formula>& formulas,
                                               const TimeFunction& factor) {
  std::map<std::string, std::vector<std::string>> sums;  // by time factor and component
  for (std::size_t c = 0; c < formulas.size(); ++c) {
    for (const SeparatedTerm& term : section.blame(key, [&] { return separate(formulas[c]); })) {
      if (term.space.text() == "0" && formulas.size() > 1 &&
          (c + 1 < formulas.size() || !sums.empty()))
        continue;
      std::string& sum = sums.try_emplace(term.time.text(), formulas.size()).first->second[c];
      sum += (sum.empty() ? "(" : "+(") + term.space.text() + ")";
    }
  }
  std::vector<PrescribedMotion::Term> terms;
  for (const auto& [time, components] : sums) {
    PrescribedMotion::Term& term = terms.emplace_back();
    for (const std::string& sum : components)
      term.displacement.push_back(sum.empty() ? Function() : Formula(sum).at_time(0.0));
    term.time = multiplied(factor.history, Formula(time).history());
    term.starts_displaced = factor.starts_displaced;
    term.starts_moving = factor.starts_moving;
  }
  return terms;
}

}  // namespace dualdyn
