#include <algorithm>

#include <dualdyn/error.hpp>

#include "fields/sparse_vector.hpp"
#include "spectra/dense_eigen.hpp"
#include "stepping/properties.hpp"
#include "studies/measures.hpp"
#include "studies/studies.hpp"
#include "system/system.hpp"

namespace dualdyn {

using namespace studies;

double studies::distorted_square_error(const Variant& variant, int degree, Index elements) {
  Model model = variant.on(distorted_square_wave(degree, elements));
  model.scheme.tolerance = 1e-10;
  const double step = std::min(2e-3, 0.9 * std::sqrt(12.0) / find_properties(model).omega_max);
  return run_error(model, {step, 1.0, 10, TimeScheme::cdm4}, model.initial.displacement).error;
}

void study_distorted(const StudyInput& /*input*/, Findings& findings) {
  Table& table = findings.add_table("distorted", {"scheme", "p", "elements", "error"});
  for (int degree = 3; degree <= 5; ++degree) {
    for (const Variant& variant : all_variants) {
      for (const Index elements : {16, 32, 64}) {
        try {
          table.add(
              {variant.label, degree, elements, distorted_square_error(variant, degree, elements)});
        } catch (const std::runtime_error&) {
          // The paper's scheme can have a negative mass here, or run away. That is a finding.
          if (variant.mass != Mass::dual_row_sum) throw;
          table.add({variant.label, degree, elements, ""});
        }
      }
    }
  }
  findings.figures.push_back({"distorted",
                              "A standing wave on the distorted square at t = 1",
                              "distorted",
                              {"elements", "elements per side", true},
                              {"error", "relative L2 error", true, {1e-8, 3}},
                              "scheme",
                              "p"});
}

double studies::growth_rate(const Variant& variant, int degree, Index elements) {
  Model model = variant.on(distorted_square_wave(degree, elements));
  model.materials = {{MaterialModel::elastic, 1.0, 0.0, 2.6, 0.3}};
  model.loads.clear();
  model.initial = {};
  System system(model);
  const FieldAlgebra& algebra = system.algebra();
  const HostArray<double> ones = free_ones(system.domain());
  const std::vector<Index> free = SparseVector::of(ones.data(), 0, algebra.size()).entries;
  // P K is probed and solved as a general matrix, so no symmetry is assumed of any scheme.
  const Field unit = algebra.allocate("dualdyn::study_unit");
  const Field force = algebra.allocate("dualdyn::study_force");
  Eigen::MatrixXd matrix(free.size(), free.size());
  for (Index column = 0; column < matrix.cols(); ++column) {
    Eigen::VectorXd numbers = Eigen::VectorXd::Unit(algebra.size(), free[column]);
    copy_in(numbers.data(), unit);
    algebra.set_zero(force);

    system.stiffness().add(1.0, unit, force, {});
    system.inverse_mass().apply(force, unit);
    copy_out(unit, numbers.data());
    matrix.col(column) = numbers(free);
  }
  return general_eigenvalues(matrix).cwiseSqrt().imag().cwiseAbs().maxCoeff();
}

void study_growth(const StudyInput& /*input*/, Findings& findings) {
  Table& table = findings.add_table("growth", {"scheme", "p", "elements", "growth_rate"});
  for (const Variant& variant : all_variants) {
    for (const Index elements : {8, 12, 16, 20})
      table.add({variant.label, 3, elements, growth_rate(variant, 3, elements)});
  }
  findings.figures.push_back({"growth",
                              "Fastest growing mode of the distorted square in plane strain, p = 3",
                              "growth",
                              {"elements", "elements per side"},
                              {"growth_rate", "largest |Im ω|"},
                              "scheme"});
}

}  // namespace dualdyn
