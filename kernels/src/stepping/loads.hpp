#pragma once

#include <string>
#include <vector>

#include "operators/system.hpp"
#include "setup/integrals.hpp"

namespace dualdyn {

/// The external forces as a sum of terms g(t) F, with each F integrated once.
class Loads {
 public:
  Loads(const Model& model, const System& system);

  std::size_t size() const { return terms_.size(); }

  /// g of a term. If it is not finite, throws InputError at t = 0 and NumericalError later.
  double factor(std::size_t term, double time) const;

  /// momentum += scale · F. Returns F · displacement, from which the work follows.
  double add(std::size_t term, double scale, const Field& momentum, const Field& displacement);

  /// Replaces f by f + Δt² (f̈ - K P f) / 12, and adds Δt² ḟ(0) / 6 to the initial momentum.
  void raise_to_fourth_order(System& system, double step, const Field& momentum);

 private:
  struct Term {
    std::string name;
    History history;
    BoxField force;
    /// Ground motion keeps just the masses: component c of F is direction[c] times them.
    std::optional<Point> direction;
  };

  Index3 size_;
  int components_;
  std::vector<Term> terms_;
  std::vector<double> sums_;
};

}  // namespace dualdyn
