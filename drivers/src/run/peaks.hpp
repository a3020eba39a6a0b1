#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "fields/state_visitor.hpp"
#include "output/report.hpp"

namespace dualdyn {

/// The values of the largest magnitude in several vectors, component by component.
struct Peaks {
  explicit Peaks(std::size_t count) : peak(count), time(count), last(count) {}

  void observe(std::size_t vector, const double* values, int components, double now) {
    for (int c = 0; c < components; ++c) {
      const std::size_t i = vector * components + c;
      last[i] = values[c];
      if (std::abs(last[i]) <= std::abs(peak[i])) continue;
      peak[i] = last[i];
      time[i] = now;
    }
  }

  Report report(std::size_t vector, int components) const {
    const auto part = [&](const std::vector<double>& all) {
      return std::vector(all.data() + vector * components, all.data() + (vector + 1) * components);
    };
    return {{"peak", part(peak)}, {"peak_time", part(time)}, {"final", part(last)}};
  }

  void visit_state(StateVisitor& visit, const std::string& name) {
    visit(name + "_peaks", peak);
    visit(name + "_peak_times", time);
  }

  std::vector<double> peak;
  std::vector<double> time;
  std::vector<double> last;
};

}  // namespace dualdyn
