#include "case/constants.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "case/formula.hpp"

namespace dualdyn {
namespace {

constexpr std::size_t most_constants = 1000;

void check_name(const std::string& name) {
  const std::vector<std::string_view> found = names_in(name);
  if (found.size() != 1 || found.front() != name || name.find('.') != std::string::npos)
    throw InputError("a name has only letters, digits and _, and does not begin with a digit");
  if (is_reserved(name) || name == "free")
    throw InputError("this name has a meaning of its own in formulas; choose another");
}

double value_of(const std::string& text) {
  const Formula formula(text);
  if (formula.depends_on_space() || formula.depends_on_time())
    throw InputError("a constant cannot depend on x, y, z or t");
  const double value = formula({}, 0.0);
  if (!std::isfinite(value)) throw InputError(fmt::format("must be finite, but is {}", value));
  return value;
}

}  // namespace

Constants::Constants(const std::map<std::string, std::string>& formulas) {
  if (formulas.size() > most_constants)
    throw InputError("constants",
                     fmt::format("there are more than the limit of {}", most_constants));
  std::map<std::string, std::string> waiting = formulas;
  const auto is_ready = [&](const auto& entry) {
    const std::vector<std::string_view> names = names_in(entry.second);
    return std::none_of(names.begin(), names.end(), [&](std::string_view name) {
      return waiting.count(std::string(name)) > 0;
    });
  };
  while (!waiting.empty()) {
    const auto next = std::find_if(waiting.begin(), waiting.end(), is_ready);
    if (next == waiting.end()) {
      throw InputError("constants." + waiting.begin()->first,
                       "needs constants that are defined by each other, or by themselves");
    }
    try {
      check_name(next->first);
      values_[next->first] = value_of(substituted(next->second));
    } catch (const InputError& error) {
      throw InputError("constants." + next->first, error.reason());
    }
    waiting.erase(next);
  }
}

std::string Constants::substituted(const std::string& text) const {
  std::string result;
  std::size_t done = 0;
  for (const std::string_view name : names_in(text)) {
    const auto found = values_.find(name);
    if (found == values_.end()) continue;
    const auto begin = static_cast<std::size_t>(name.data() - text.data());
    result.append(text, done, begin - done).append(fmt::format("({})", found->second));
    done = begin + name.size();
  }
  return result.append(text, done);
}

}  // namespace dualdyn
