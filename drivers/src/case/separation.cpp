#include <algorithm>
#include <cctype>
#include <string_view>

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

constexpr std::size_t most_terms = 64;

[[noreturn]] void refuse(std::string_view text) {
  throw InputError(excerpt(text) +
                   " mixes t with x, y or z. It must be written as a sum of products of a "
                   "formula in space and one in time, so that it is integrated only once");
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
  if (depth > 100 || find_outer(text, "<>=&|?") != std::string_view::npos) refuse(text);

  std::size_t at = find_outer(text, "+-");
  if (at == std::string_view::npos) at = find_outer(text, "*/");
  if (at != std::string_view::npos) {
    Sum left = expand(text.substr(0, at), depth + 1);
    Sum right = expand(text.substr(at + 1), depth + 1);
    if (text[at] == '/' && right.size() > 1) refuse(text);
    if (text[at] == '-') right = negated(right);
    if (text[at] == '*' || text[at] == '/') {
      left = multiplied(left, std::string(1, text[at]), right);
    } else {
      left.insert(left.end(), right.begin(), right.end());
    }
    if (left.size() > most_terms) refuse(text);
    return left;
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
