#include "analysis/error_norms.hpp"
#include "analysis/modes.hpp"
#include "fields/load_integrals.hpp"
#include "studies/measures.hpp"
#include "studies/studies.hpp"

namespace dualdyn {

using namespace studies;

double studies::tenth_mode_error(const Variant& variant, int degree, Index elements) {
  System system(variant.on(bar(Mesh::a, degree, elements)));
  const Field shape = lowest_modes(system, 10).back().shape;
  const VectorFunction exact{[](const Point& x) { return std::sin(9.5 * pi * x[0]); }};
  // The density is 1, so these are products in L2.
  const double overlap =
      system.algebra().dot(shape, to_device(mass_moments(system.domain(), exact, "exact")));
  const double size = l2_norms(system.domain(), shape, {0.0}, "zero").error;
  system.algebra().scale(overlap / (size * size), shape);
  const ErrorNorms norms = l2_norms(system.domain(), shape, exact, "exact");
  return norms.error / norms.exact;
}

void study_modes(const StudyInput& /*input*/, Findings& findings) {
  Table& by_degree = findings.add_table("tenth_mode", {"scheme", "p", "elements", "error"});
  Table& by_reproduction = findings.add_table("tenth_mode_q", {"scheme", "q", "elements", "error"});
  for (Index elements = 20; elements <= 320; elements *= 2) {
    for (const Variant& variant : bar_variants) {
      for (int degree = 1; degree <= 5; ++degree) {
        by_degree.add(
            {variant.label, degree, elements, tenth_mode_error(variant, degree, elements)});
      }
    }
    for (int q = 0; q <= 5; ++q) {
      by_reproduction.add({"dual-row-sum", q, elements,
                           tenth_mode_error({"", Mass::dual_row_sum, q}, 5, elements)});
      by_reproduction.add(
          {"dual", q, elements, tenth_mode_error({"", Mass::dual, q}, 5, elements)});
    }
  }
  const Axis elements{"elements", "elements", true};
  const Axis error{"error", "relative L2 error", true, {1e-12, 3}};
  findings.figures.push_back({"tenth_mode", "The tenth mode of the fixed-free bar", "tenth_mode",
                              elements, error, "p", "scheme"});
  findings.figures.push_back({"tenth_mode_q",
                              "The tenth mode for p = 5, by the degree of reproduction",
                              "tenth_mode_q", elements, error, "q", "scheme"});
}

}  // namespace dualdyn
