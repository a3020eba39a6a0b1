#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "fields/state_visitor.hpp"
#include "output/report.hpp"
#include "runtime/communicator.hpp"

namespace dualdyn {

/// The largest von Mises stress at the points of some frames, with its place and its time.
class LargestStress {
 public:
  /// For this rank's points, of which there may be none. All ranks must call it.
  void observe(const std::vector<double>& stresses, const std::vector<double>& positions,
               double time, const Communicator& ranks) {
    const auto own = std::max_element(stresses.begin(), stresses.end());
    const bool has_own = own != stresses.end() && std::isfinite(*own);
    const double largest = ranks.largest(has_own ? *own : -1.0);
    if (!(largest > numbers_[value])) return;
    const double holder = ranks.largest(has_own && *own == largest ? ranks.share().rank : -1);
    numbers_ = {largest, time, 0.0, 0.0, 0.0};
    if (holder == ranks.share().rank)
      std::copy_n(&positions[3 * (own - stresses.begin())], 3, &numbers_[point]);
    ranks.sum(&numbers_[point], 3);
  }

  void add_to(Report& report, int dimension) const {
    if (!is_known()) return;
    const double* place = &numbers_[point];
    report["largest_stress"] = {{"von_mises", numbers_[value]},
                                {"point", std::vector(place, place + dimension)},
                                {"time", numbers_[when]}};
  }

  void visit_state(StateVisitor& visit) {
    if (visit.has_numbers("largest_stress", is_known())) visit("largest_stress", numbers_);
  }

 private:
  enum { value, when, point };

  bool is_known() const { return numbers_[value] >= 0.0; }

  std::vector<double> numbers_{-1.0, 0.0, 0.0, 0.0, 0.0};
};

}  // namespace dualdyn
