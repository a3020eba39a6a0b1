#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "algebra/cost.hpp"
#include "fields/field_algebra.hpp"
#include "kronecker/kronecker_sum.hpp"
#include "kronecker/line_cuts.hpp"
#include "kronecker/line_pass.hpp"

namespace dualdyn {

/// Multiplies or solves with Kronecker products of symmetric positive definite band matrices, one
/// direction after the other. Unlike a BandProduct it takes bands of any width. The executor must
/// outlive it.
class KroneckerLines {
 public:
  /// On the stored control points of some patches, without messages. Each term must act on a
  /// component of its own, with a factor of 1. Solves hold the entries outside `free`, which has a
  /// box for each term or none.
  KroneckerLines(const Executor& executor, const char* label, LineAction action,
                 const std::vector<KroneckerSum>& patches, int dimension,
                 const std::vector<Box>& free = {});

  /// On whole patches, of which each rank finds the entries that it owns, from the inputs that it
  /// owns. `factors` gives a space's matrices for a component. With `held`, a solve holds the
  /// supports.
  KroneckerLines(const Executor& executor, const char* label, LineAction action,
                 const Domain& domain, int components,
                 const std::function<KroneckerFactors(const Space&, int)>& factors, bool held);

  /// As one pass does, for all directions. `work` is a field that is overwritten; it may be `out`
  /// unless that is added to. A product on patches that are cut takes only `in` and `out`.
  void run(const LineArguments& arguments, double* work) const;

  /// With both diagonals, and added to `out`.
  Cost cost() const { return cost_; }

 private:
  struct Builder;
  void finish(const Executor& executor, const char* label, Builder&& builder);

  FieldAlgebra algebra_;
  LineAction action_;
  int dimension_;
  std::unique_ptr<LinePasses> passes_;
  std::vector<LineExchange> exchanges_;  // by direction; none without messages
  Cost cost_;
};

}  // namespace dualdyn
