#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <dualdyn/error.hpp>
#include <dualdyn/function.hpp>

namespace dualdyn {

class FormulaBounds;

/// An expression in x, y, z, t and pi. Each copy has a parser of its own, so threads can use theirs
/// at the same time.
class Formula {
 public:
  /// Throws InputError if the text is not one well-formed expression.
  explicit Formula(std::string text);
  Formula(const Formula& other);
  Formula& operator=(const Formula& other);
  ~Formula();

  const std::string& text() const { return text_; }
  bool depends_on_space() const { return depends_on_space_; }
  bool depends_on_time() const { return depends_on_time_; }

  double operator()(const Point& position, double time) const;

  /// A constant if it does not depend on space.
  Function at_time(double time) const;

  /// At the origin.
  History history() const;

 private:
  struct Evaluator;
  Evaluator& evaluator() const;
  const std::shared_ptr<const FormulaBounds>& bounds() const;
  void check_text();

  std::string text_;
  bool depends_on_space_ = false;
  bool depends_on_time_ = false;
  // Both are made on first use.
  mutable std::shared_ptr<const FormulaBounds> bounds_;
  mutable std::unique_ptr<Evaluator> evaluator_;
};

/// The names in a formula's text, as views into it. The e of a number's exponent is none.
std::vector<std::string_view> names_in(std::string_view text);

/// Whether formulas give this name a meaning of their own.
bool is_reserved(const std::string& name);

struct SeparatedTerm {
  Formula space;
  Formula time;
};

struct NotSeparable : InputError {
  using InputError::InputError;
};

/// The formula as a sum of products g(x, y, z) h(t). Throws NotSeparable unless it is written as
/// one.
std::vector<SeparatedTerm> separate(const Formula& formula);

}  // namespace dualdyn
