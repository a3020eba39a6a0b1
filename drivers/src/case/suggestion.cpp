#include "case/suggestion.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "text/text_file.hpp"

namespace dualdyn {
namespace {

/// Levenshtein's distance.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t changed = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({changed, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string suggest(const std::string& name, const std::vector<std::string>& known) {
  const std::string lower = lower_case(name);
  const auto distance = [&](const std::string& other) {
    const bool related =
        lower.size() > 2 && (other.rfind(lower, 0) == 0 || lower.rfind(other, 0) == 0);
    return std::min(edit_distance(lower, other), related ? 2 : std::string::npos);
  };
  const auto nearest =
      std::min_element(known.begin(), known.end(),
                       [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
  const std::string all = fmt::format("{}", fmt::join(known, ", "));
  // A slip rarely changes the first letter alone: "plastic" is no misspelt "elastic".
  const bool other_word =
      lower.size() > 3 && lower.substr(1) == nearest->substr(1) && lower != *nearest;
  if (other_word || distance(*nearest) > std::max<std::size_t>(2, lower.size() / 2))
    return "choose from: " + all;
  return fmt::format("did you mean \"{}\"? Known: {}", *nearest, all);
}

}  // namespace dualdyn
