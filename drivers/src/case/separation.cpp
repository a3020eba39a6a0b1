#include <algorithm>
#include <cctype>
#include <string_view>

#include <fmt/core.h>

#include <dualdyn/error.hpp>

#include "case/formula.hpp"
#include "text/text_file.hpp"

// Separation goes by how a formula is written. Sampling it could mistake a moving load for a fixed
// one.

namespace dualdyn {
namespace {

struct TextTerm {
  std::string space = "1";
  std::string time = "1";
};
using Sum = std::vector<TextTerm>;

constexpr std::size_t most_terms = 1000;
constexpr int deepest_expansion = 400;

[[noreturn]] void refuse(std::string_view text) {
  throw NotSeparable(excerpt(text) +
                     " mixes t with x, y or z. It must be written as a sum of products of a "
                     "formula in space and one in time, so that it is integrated only once");
}

void check_term_count(std::string_view text, std::size_t count) {
  if (count <= most_terms) return;
  throw InputError(fmt::format(
      "{} has more than the limit of {} products of space and time when it is multiplied out",
      excerpt(text), most_terms));
}

/// Whether the sign at `at` joins two operands, and is no prefix or part of an exponent.
bool is_binary(std::string_view text, std::size_t at) {
  const std::string_view before = trimmed(text.substr(0, at));
  if (before.empty() || std::string_view("+-*/^").find(before.back()) != std::string_view::npos)
    return false;
  return before.back() != 'e' && before.back() != 'E';  // no name ends in e
}

/// The last of the operators that stands outside all brackets.
std::size_t find_outer(std::string_view text, std::string_view operators) {
  int depth = 0;
  for (std::size_t at = text.size(); at-- > 0;) {
    depth += text[at] == ')' ? 1 : text[at] == '(' ? -1 : 0;
    if (depth == 0 && operators.find(text[at]) != std::string_view::npos && is_binary(text, at))
      return at;
  }
  return std::string_view::npos;
}

bool is_mixed(std::string_view text) {
  const std::vector<std::string_view> names = names_in(text);
  const auto has = [&](std::string_view name) {
    return std::count(names.begin(), names.end(), name) > 0;
  };
  return has("t") && (has("x") || has("y") || has("z"));
}

Sum negated(Sum sum) {
  for (TextTerm& term : sum) term.space = "-(" + term.space + ")";
  return sum;
}

Sum multiplied(const Sum& left, const std::string& operation, const Sum& right) {
  Sum result;
  for (const TextTerm& a : left) {
    for (const TextTerm& b : right) {
      result.push_back({"(" + a.space + ")" + operation + "(" + b.space + ")",
                        "(" + a.time + ")" + operation + "(" + b.time + ")"});
    }
  }
  return result;
}

Sum expand(std::string_view text, int depth) {
  text = trimmed(text);
  const Formula formula{std::string(text)};
  if (!formula.depends_on_time()) return {{formula.text(), "1"}};
  if (!formula.depends_on_space()) return {{"1", formula.text()}};
  if (depth > deepest_expansion) {
    throw InputError(
        fmt::format("{} nests its products of space and time deeper than the limit of {}",
                    excerpt(text), deepest_expansion));
  }
  if (find_outer(text, "<>=&|?") != std::string_view::npos) refuse(text);

  if (find_outer(text, "+-") != std::string_view::npos) {
    // From the right, up to the part that needs no separation or has no further sign.
    Sum sum;
    std::string_view rest = text;
    for (std::size_t at = 0;
         (at = find_outer(rest, "+-")) != std::string_view::npos && is_mixed(rest);
         rest = rest.substr(0, at)) {
      const Sum last = expand(rest.substr(at + 1), depth + 1);
      const Sum signed_last = rest[at] == '-' ? negated(last) : last;
      sum.insert(sum.begin(), signed_last.begin(), signed_last.end());
      check_term_count(text, sum.size());
    }
    const Sum first = expand(rest, depth + 1);
    sum.insert(sum.begin(), first.begin(), first.end());
    check_term_count(text, sum.size());
    return sum;
  }
  if (const std::size_t at = find_outer(text, "*/"); at != std::string_view::npos) {
    const Sum left = expand(text.substr(0, at), depth + 1);
    const Sum right = expand(text.substr(at + 1), depth + 1);
    if (text[at] == '/' && right.size() > 1) refuse(text);
    check_term_count(text, left.size() * right.size());
    return multiplied(left, std::string(1, text[at]), right);
  }
  if (text.front() == '-') return negated(expand(text.substr(1), depth + 1));
  if (text.front() == '+') return expand(text.substr(1), depth + 1);
  if (text.front() != '(' || find_outer(text, "^") != std::string_view::npos) refuse(text);
  return expand(text.substr(1, text.size() - 2), depth + 1);
}

}  // namespace

std::vector<SeparatedTerm> separate(const Formula& formula) {
  std::vector<SeparatedTerm> terms;
  for (const TextTerm& term : expand(formula.text(), 0)) {
    terms.push_back({Formula(term.space), Formula(term.time)});
  }
  return terms;
}

}  // namespace dualdyn
