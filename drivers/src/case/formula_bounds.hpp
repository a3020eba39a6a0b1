#pragma once

#include <array>
#include <vector>

#include "case/interval.hpp"

namespace mu {
class Parser;
}

namespace dualdyn {

/// Runs the program that muparser has made of a formula on intervals. Threads may share one.
class FormulaBounds {
 public:
  /// The parser must have evaluated its formula, without the optimiser. `variables` are where it
  /// keeps x, y, z and t.
  FormulaBounds(const mu::Parser& parser, const std::array<const double*, 4>& variables);

  Variation operator()(const std::array<Interval, 4>& variables) const;

 private:
  /// Pushes a number or a variable, or else replaces `count` operands by a function of them.
  struct Instruction {
    IntervalFunction function = nullptr;
    int count = 0;
    int variable = -1;
    double number = 0.0;
  };

  std::vector<Instruction> program_;
  std::size_t depth_ = 0;
};

}  // namespace dualdyn
