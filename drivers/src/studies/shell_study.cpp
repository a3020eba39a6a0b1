#include <algorithm>

#include "analysis/modes.hpp"
#include "studies/measures.hpp"
#include "studies/studies.hpp"

namespace dualdyn {
namespace {

using namespace studies;

/// The unit square as one quadratic patch. Its outline stays, and no line of its mesh is straight.
Patch warped_square() {
  const std::vector<KnotVector> knots(2, KnotVector::uniform(2, 1));
  return {knots,
          {{0, 0, 0},
           {0.4, 0, 0},
           {1, 0, 0},
           {0, 0.6, 0},
           {0.7, 0.3, 0},
           {1, 0.45, 0},
           {0, 1, 0},
           {0.55, 1, 0},
           {1, 1, 0}}};
}

}  // namespace

double studies::plate_frequency_error(const Variant& variant, int degree, Index elements) {
  constexpr double thickness = 0.002;
  constexpr double poisson = 0.3;
  Model model;
  model.patches = {warped_square()};
  model.refinement = {{degree, degree, degree}, {elements, elements, 1}};
  model.materials = {{MaterialModel::elastic, 1.0, {}, 1.0, poisson}};
  model.materials.front().thickness = thickness;
  model.supports = all_sides_fixed(2);
  System system(variant.on(model));
  // Navier's ω is π² (m² + n²) √(D / ρ t).
  constexpr std::array squares{2.0, 5.0, 5.0, 8.0, 10.0, 10.0};
  const double unit = pi * pi * thickness / std::sqrt(12 * (1 - poisson * poisson));
  const std::vector<Mode> modes = lowest_modes(system, squares.size());
  double largest = 0.0;
  for (std::size_t i = 0; i < squares.size(); ++i)
    largest = std::max(largest, std::abs(modes[i].omega / (unit * squares[i]) - 1));
  return largest;
}

void study_shell(const StudyInput& /*input*/, Findings& findings) {
  Table& table = findings.add_table("plate", {"scheme", "p", "elements", "error"});
  for (const Variant& variant : {consistent, row_sum, dual, corrected}) {
    for (int degree = 2; degree <= 4; ++degree) {
      for (const Index elements : {8, 12, 16, 24, 32, 48})
        table.add(
            {variant.label, degree, elements, plate_frequency_error(variant, degree, elements)});
    }
  }
  findings.figures.push_back({"plate",
                              "The six lowest frequencies of a plate on a warped mesh",
                              "plate",
                              {"elements", "elements along a side", true},
                              {"error", "largest relative error", true},
                              "scheme",
                              "p"});
}

}  // namespace dualdyn
