#include "case/formula.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <optional>
#include <utility>

#include <fmt/format.h>
#include <muParser.h>

#include <dualdyn/error.hpp>

#include "case/formula_bounds.hpp"
#include "text/text_file.hpp"

namespace dualdyn {
namespace {

/// muparser would take a lone = as an assignment, and give its right side.
bool has_assignment(const std::string& text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '=' && text[i + 1] != '=') return true;
    if (text[i + 1] == '=' && std::string_view("<>=!").find(text[i]) != std::string_view::npos) ++i;
  }
  return false;
}

constexpr std::size_t longest_formula = mu::MaxLenExpression - 1;
constexpr std::size_t deepest_nesting = 200;

/// Why the brackets and comparisons would be misread; empty if they would not. muparser takes
/// a < x < b as (a < x) < b, which compares b with 0 or 1.
std::string structure_fault(std::string_view text) {
  std::vector<bool> compared{false};  // in the operand of && or || at hand, for each open bracket
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '(') compared.push_back(false);
    if (letter == ')' && compared.size() > 1) compared.pop_back();
    if (compared.size() > deepest_nesting + 1)
      return fmt::format("its brackets are nested deeper than the limit of {}", deepest_nesting);
    if (std::string_view("&|?:,").find(letter) != std::string_view::npos) compared.back() = false;
    if (std::string_view("<>=!").find(letter) == std::string_view::npos) continue;
    if (compared.back()) return "comparisons cannot be chained; write a < x && x < b";
    compared.back() = true;
    if (text.substr(i + 1, 1) == "=") ++i;
  }
  return "";
}

void define_functions(mu::Parser& parser) {
  const auto step = +[](double x) { return std::isnan(x) ? x : x >= 0.0 ? 1.0 : 0.0; };
  parser.DefineFun("step", step);
  parser.DefineFun("heaviside", step);
  parser.DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
  parser.DefineFun(
      "floor", +[](double x) { return std::floor(x); });
  parser.DefineFun(
      "ceil", +[](double x) { return std::ceil(x); });
  parser.DefineFun(
      "round", +[](double x) { return std::round(x); });
  parser.DefineFun(
      "erf", +[](double x) { return std::erf(x); });
  parser.DefineFun(
      "hypot", +[](double x, double y) { return std::hypot(x, y); });
  parser.DefineFun(
      "mod", +[](double x, double y) {
        const double rest = std::fmod(x, y);
        return rest != 0.0 && (rest < 0.0) != (y < 0.0) ? rest + y : rest;
      });
  parser.DefineFun(
      "clamp", +[](double x, double low, double high) { return std::min(std::max(x, low), high); });
  parser.DefineFun(
      "ricker", +[](double t, double frequency) {
        const double square = std::pow(std::acos(-1.0) * frequency * t, 2);
        return (1 - 2 * square) * std::exp(-square);
      });
  parser.DefineFun(
      "gauss", +[](double t, double width) {
        return std::exp(-std::pow(t / width, 2) / 2) / (width * std::sqrt(2 * std::acos(-1.0)));
      });
}

std::vector<std::string> function_names() {
  mu::Parser parser;
  define_functions(parser);
  std::vector<std::string> names;
  for (const auto& entry : parser.GetFunDef()) names.push_back(entry.first);
  return names;
}

bool is_variable(std::string_view name) {
  return name == "x" || name == "y" || name == "z" || name == "t" || name == "pi";
}

/// muparser's optimiser makes t (1 / b) - a / b of (t - a) / b, which need not be 0 at t = a. It
/// also cuts the constant operands of && and || to whole numbers.
bool needs_exact_order(const std::string& text) {
  const std::vector<std::string_view> names = names_in(text);
  const std::vector<std::string_view> jumps = words("step heaviside floor ceil round mod");
  return text.find_first_of("&|") != std::string::npos ||
         std::find_first_of(names.begin(), names.end(), jumps.begin(), jumps.end()) != names.end();
}

class EnclosureAtTime final : public Enclosure {
 public:
  EnclosureAtTime(std::shared_ptr<const FormulaBounds> bounds, const Interval& time)
      : bounds_(std::move(bounds)), time_(time) {}

  Variation over(const Point& low, const Point& high) const override {
    const auto range = [&](int d) { return Interval::between(low[d], high[d]); };
    return (*bounds_)({range(0), range(1), range(2), time_});
  }

  std::shared_ptr<const Enclosure> until(double time) const override {
    return std::make_shared<EnclosureAtTime>(bounds_, Interval::between(time_.low, time));
  }

 private:
  std::shared_ptr<const FormulaBounds> bounds_;
  Interval time_;
};

}  // namespace

std::vector<std::string_view> names_in(std::string_view text) {
  const auto is_word = [&](std::size_t i) {
    return i < text.size() && (std::isalnum(static_cast<unsigned char>(text[i])) != 0 ||
                               text[i] == '_' || text[i] == '.');
  };
  std::vector<std::string_view> names;
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = std::max(end, begin + 1)) {
    for (end = begin; is_word(end);) ++end;
    if (std::isalpha(static_cast<unsigned char>(text[begin])) != 0 || text[begin] == '_')
      names.push_back(text.substr(begin, end - begin));
  }
  return names;
}

bool is_reserved(const std::string& name) {
  const std::vector<std::string> functions = function_names();
  return is_variable(name) || std::count(functions.begin(), functions.end(), name) > 0;
}

struct Formula::Evaluator {
  Point position{};
  double time = 0.0;
  mu::Parser parser;
  std::optional<mu::Parser> plain;  // without the optimiser; made when that gives no number

  void prepare(mu::Parser& own, const std::string& text, bool optimised) {
    for (int d = 0; d < 3; ++d) own.DefineVar(std::string(1, "xyz"[d]), &position[d]);
    own.DefineVar("t", &time);
    own.ClearConst();  // its own _pi has only 13 digits
    own.DefineConst("pi", std::acos(-1.0));
    define_functions(own);
    own.EnableOptimizer(optimised);
    own.SetExpr(text);
  }
};

Formula::Formula(std::string text) : text_(std::move(text)) {
  const std::string given = excerpt(text_);
  try {
    check_text();
    const mu::Parser& parser = evaluator().parser;
    for (const auto& variable : parser.GetUsedVar())
      (variable.first == "t" ? depends_on_time_ : depends_on_space_) = true;
    parser.Eval();
    if (parser.GetNumResults() != 1)
      throw InputError("a comma makes it several; write decimal points");
  } catch (const InputError& error) {
    throw InputError("in the formula " + given + ": " + error.reason());
  } catch (const mu::Parser::exception_type& error) {
    throw InputError("in the formula " + given + ": " + error.GetMsg());
  }
}

/// Also joins each function to its bracket, as muparser needs it.
void Formula::check_text() {
  if (text_.size() > longest_formula)
    throw InputError(fmt::format("it is longer than the limit of {} characters", longest_formula));
  if (has_assignment(text_)) throw InputError("write == to compare");
  if (text_.find("**") != std::string::npos) throw InputError("write ^ for a power");
  if (const std::string fault = structure_fault(text_); !fault.empty()) throw InputError(fault);
  std::string joined;
  std::size_t done = 0;
  std::vector<std::string> functions;
  for (const std::string_view name : names_in(text_)) {
    const std::size_t end = name.data() - text_.data() + name.size();
    const std::size_t next = std::min(text_.size(), text_.find_first_not_of(" \t\n", end));
    const bool is_call = text_[next] == '(';
    if (is_variable(name)) {
      if (is_call) throw InputError(fmt::format("write * between {} and its bracket", name));
      continue;
    }
    if (functions.empty()) functions = function_names();
    const bool is_function = std::count(functions.begin(), functions.end(), name) > 0;
    if (is_function && !is_call)
      throw InputError(fmt::format("{0} is a function; write {0}(...)", name));
    if (!is_function && is_call) {
      throw InputError(fmt::format("unknown function {}; the functions are {}", excerpt(name),
                                   fmt::join(functions, ", ")));
    }
    if (!is_function) {
      throw InputError("unknown name " + excerpt(name) +
                       "; the variables are x, y, z, t and pi, and [constants] may add more");
    }
    joined.append(text_, done, end - done);
    done = next;
  }
  text_ = joined.append(text_, done);
}

Formula::Formula(const Formula& other)
    : text_(other.text_),
      depends_on_space_(other.depends_on_space_),
      depends_on_time_(other.depends_on_time_),
      bounds_(other.bounds_) {}

Formula& Formula::operator=(const Formula& other) {
  if (this == &other) return *this;
  text_ = other.text_;
  depends_on_space_ = other.depends_on_space_;
  depends_on_time_ = other.depends_on_time_;
  bounds_ = other.bounds_;
  evaluator_.reset();
  return *this;
}

Formula::~Formula() = default;

Formula::Evaluator& Formula::evaluator() const {
  if (!evaluator_) {
    evaluator_ = std::make_unique<Evaluator>();
    evaluator_->prepare(evaluator_->parser, text_, !needs_exact_order(text_));
  }
  return *evaluator_;
}

double Formula::operator()(const Point& position, double time) const {
  Evaluator& state = evaluator();
  state.position = position;
  state.time = time;
  const double value = state.parser.Eval();
  if (std::isfinite(value)) return value;
  if (!state.plain) state.prepare(state.plain.emplace(), text_, false);
  return state.plain->Eval();
}

const std::shared_ptr<const FormulaBounds>& Formula::bounds() const {
  if (bounds_) return bounds_;
  Evaluator plain;
  plain.prepare(plain.parser, text_, false);
  plain.parser.Eval();
  const double* x = plain.position.data();
  return bounds_ = std::make_shared<FormulaBounds>(
             plain.parser, std::array<const double*, 4>{x, x + 1, x + 2, &plain.time});
}

Function Formula::at_time(double time) const {
  if (!depends_on_space_) return (*this)({}, time);
  return {[formula = *this, time](const Point& position) { return formula(position, time); },
          std::make_shared<EnclosureAtTime>(bounds(), Interval::of(time))};
}

History Formula::history() const {
  BoundedHistory history{[formula = *this](double time) { return formula({}, time); }};
  if (!depends_on_time_) return history;
  history.variation = [own = bounds()](double from, double to) {
    return (*own)({{{}, {}, {}, Interval::between(from, to)}});
  };
  return history;
}

}  // namespace dualdyn
