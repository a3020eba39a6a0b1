#include "case/formula.hpp"

#include <cmath>
#include <utility>

#include <muParser.h>

#include <dualdyn/error.hpp>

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

}  // namespace

struct Formula::Evaluator {
  Point position{};
  double time = 0.0;
  mu::Parser parser;
};

Formula::Formula(std::string text) : text_(std::move(text)) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError("in the formula " + excerpt(text_) + ": " + reason);
  };
  if (has_assignment(text_)) refuse("write == to compare");
  if (text_.find("**") != std::string::npos) refuse("write ^ for a power");
  try {
    const mu::Parser& parser = evaluator().parser;
    for (const auto& variable : parser.GetUsedVar()) {
      if (variable.second == nullptr) {
        refuse("unknown name \"" + variable.first + "\"; the variables are x, y, z, t and pi");
      }
      (variable.first == "t" ? depends_on_time_ : depends_on_space_) = true;
    }
    parser.Eval();
    if (parser.GetNumResults() != 1) refuse("a comma makes it several; write decimal points");
  } catch (const mu::Parser::exception_type& error) {
    refuse(error.GetMsg());
  }
}

Formula::Formula(const Formula& other)
    : text_(other.text_),
      depends_on_space_(other.depends_on_space_),
      depends_on_time_(other.depends_on_time_) {}

Formula& Formula::operator=(const Formula& other) {
  if (this == &other) return *this;
  text_ = other.text_;
  depends_on_space_ = other.depends_on_space_;
  depends_on_time_ = other.depends_on_time_;
  evaluator_.reset();
  return *this;
}

Formula::~Formula() = default;

Formula::Evaluator& Formula::evaluator() const {
  if (!evaluator_) {
    evaluator_ = std::make_unique<Evaluator>();
    mu::Parser& parser = evaluator_->parser;
    for (int d = 0; d < 3; ++d)
      parser.DefineVar(std::string(1, "xyz"[d]), &evaluator_->position[d]);
    parser.DefineVar("t", &evaluator_->time);
    parser.ClearConst();  // its own _pi has only 13 digits
    parser.DefineConst("pi", std::acos(-1.0));
    parser.SetExpr(text_);
  }
  return *evaluator_;
}

double Formula::operator()(const Point& position, double time) const {
  Evaluator& state = evaluator();
  state.position = position;
  state.time = time;
  return state.parser.Eval();
}

Function Formula::at_time(double time) const {
  if (!depends_on_space_) return (*this)({}, time);
  return [formula = *this, time](const Point& position) { return formula(position, time); };
}

History Formula::history() const {
  return [formula = *this](double time) { return formula({}, time); };
}

}  // namespace dualdyn
