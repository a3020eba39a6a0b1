#include "case/formula_bounds.hpp"

#include <algorithm>
#include <cstdlib>

#include <muParser.h>

namespace dualdyn {
namespace {

using Operands = const Interval*;

/// Null unless the code is that of a binary operator.
IntervalFunction binary_operator(mu::ECmdCode code) {
  switch (code) {
    case mu::cmADD:
      return [](Operands a, int) { return a[0] + a[1]; };
    case mu::cmSUB:
      return [](Operands a, int) { return a[0] - a[1]; };
    case mu::cmMUL:
      return [](Operands a, int) { return a[0] * a[1]; };
    case mu::cmDIV:
      return [](Operands a, int) { return a[0] / a[1]; };
    case mu::cmPOW:
      return [](Operands a, int) { return power(a[0], a[1]); };
    case mu::cmLT:
      return [](Operands a, int) { return less(a[0], a[1], false); };
    case mu::cmLE:
      return [](Operands a, int) { return less(a[0], a[1], true); };
    case mu::cmGT:
      return [](Operands a, int) { return less(a[1], a[0], false); };
    case mu::cmGE:
      return [](Operands a, int) { return less(a[1], a[0], true); };
    case mu::cmEQ:
      return [](Operands a, int) { return equal(a[0], a[1]); };
    case mu::cmNEQ:
      return [](Operands a, int) { return Interval::of(1) - equal(a[0], a[1]); };
    case mu::cmLAND:
      return [](Operands a, int) { return is_true(a[0]) * is_true(a[1]); };
    case mu::cmLOR:
      return [](Operands a, int) { return is_true(is_true(a[0]) + is_true(a[1])); };
    default:
      return nullptr;
  }
}

/// A call names its function only by the address. The signs are functions without a name.
IntervalFunction called_function(const mu::Parser& parser, const mu::SToken& call) {
  for (const auto& [name, callback] : parser.GetFunDef()) {
    if (callback.GetAddr() != reinterpret_cast<void*>(call.Fun.cb._pRawFun)) continue;
    if (const IntervalFunction known = interval_function(name)) return known;
    return [](Operands, int) { return Interval::between(-HUGE_VAL, HUGE_VAL); };
  }
  if (call.Fun.cb.call_fun<1>(1.0) > 0.0) return [](Operands a, int) { return *a; };
  return [](Operands a, int) { return Interval::of(0) - *a; };
}

}  // namespace

FormulaBounds::FormulaBounds(const mu::Parser& parser,
                             const std::array<const double*, 4>& variables) {
  std::size_t depth = 0;
  for (const mu::SToken* token = parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token) {
    // Both branches of a choice are evaluated, and its end chooses.
    if (token->Cmd == mu::cmIF || token->Cmd == mu::cmELSE) continue;
    Instruction& next = program_.emplace_back();
    if (token->Cmd == mu::cmVAL) {
      next.number = token->Val.data2;
    } else if (token->Cmd == mu::cmVAR) {
      next.variable = static_cast<int>(
          std::find(variables.begin(), variables.end(), token->Val.ptr) - variables.begin());
    } else if (token->Cmd == mu::cmENDIF) {
      next = {[](Operands a, int) { return choose(a[0], a[1], a[2]); }, 3};
    } else if (token->Cmd == mu::cmFUNC) {
      next = {called_function(parser, *token), std::abs(token->Fun.argc)};
    } else {
      next = {binary_operator(token->Cmd), 2};
    }
    depth += 1 - next.count;
    depth_ = std::max(depth_, depth);
  }
}

Variation FormulaBounds::operator()(const std::array<Interval, 4>& variables) const {
  thread_local std::vector<Interval> stack;
  if (stack.size() < depth_) stack.resize(depth_);
  Interval* top = stack.data();
  for (const Instruction& next : program_) {
    top -= next.count;
    *top = next.function != nullptr ? next.function(top, next.count)
           : next.variable >= 0     ? variables[next.variable]
                                    : Interval::of(next.number);
    ++top;
  }
  return stack.front();
}

}  // namespace dualdyn
