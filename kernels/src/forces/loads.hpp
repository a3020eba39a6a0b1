#pragma once

#include <vector>

#include "fields/field_term.hpp"
#include "forces/time_factor.hpp"
#include "system/system.hpp"

namespace dualdyn {

/// The external forces as a sum of terms g(t) F, with each F integrated once.
class Loads {
 public:
  Loads(const Model& model, const System& system);

  Index size() const { return static_cast<Index>(terms_.size()); }

  /// Writes each g(time).
  void evaluate(double time, double* factors) const;

  /// momentum += scale · Σ factors F. Adds each F · other to `products` on the device, from which
  /// the work follows, unless that is null.
  void add(const double* factors, double scale, const Field& momentum, const Field& other = {},
           double* products = nullptr) const;

  /// Both at once.
  void add(double time, double scale, const Field& momentum) const;

  /// Replaces f by f + Δt² (f̈ - K P f) / 12, and adds Δt² ḟ(0) / 6 to the initial momentum.
  void raise_to_fourth_order(System& system, double step, const Field& momentum);

 private:
  struct Term {
    TimeFactor factor;
    FieldTerm force;
  };

  const Executor* executor_;
  std::vector<Term> terms_;
};

}  // namespace dualdyn
