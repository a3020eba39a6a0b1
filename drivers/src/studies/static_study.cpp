#include <algorithm>
#include <functional>

#include "studies/bar_matrices.hpp"
#include "studies/studies.hpp"

namespace dualdyn {

using namespace studies;

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// The paper's bar, in kN and m.
constexpr double bar_length = 10.0;
constexpr double axial_stiffness = 1'649'335.0;
constexpr double peak_load = 100'000.0;

Model loaded_bar(Mesh mesh, int degree, Index elements) {
  Model model = bar(mesh, degree, elements);
  model.patches = {model.patches.front().scaled(bar_length)};
  model.materials.front().modulus = axial_stiffness;
  model.loads.emplace_back().value = {
      [](const Point& x) { return peak_load / bar_length * std::sin(pi * x[0] / bar_length); }};
  return model;
}

/// The relative L2 error of the displacement or of the normal force, from the free coefficients.
double error_of(const BarMatrices& matrices, const VectorXd& solution, bool normal_force) {
  VectorXd coefficients = VectorXd::Zero(matrices.space().dofs());
  coefficients(matrices.free()) = solution;
  const KnotVector& knots = matrices.space().knots().front();
  const Rule rule = gauss_rule(knots.breaks(), knots.degree() + 3);
  const BasisTable basis(knots, rule.points);
  double error = 0.0;
  double scale = 0.0;
  for (Index q = 0; q < rule.size(); ++q) {
    const double xi = rule.points[q];
    const double exact = peak_load * bar_length / (pi * axial_stiffness) *
                         (normal_force ? 1 + std::cos(pi * xi) : xi + std::sin(pi * xi) / pi);
    const double found = VectorXd::Map(normal_force ? basis.slope(q) : basis.value(q), basis.order)
                             .dot(coefficients.segment(basis.first[q], basis.order));
    error += rule.weights[q] * std::pow(found - exact, 2);
    scale += rule.weights[q] * exact * exact;
  }
  return std::sqrt(error / scale);
}

/// Solves the free block of the system after `transformation`.
VectorXd solve_with(const BarMatrices& matrices, const MatrixXd& transformation) {
  const auto free = matrices.free();
  return solve_dense(transformation * MatrixXd(matrices.stiffness()(free, free)),
                     transformation * VectorXd(matrices.load()(free)));
}

double longest_element(const Space& space) {
  const std::vector<double> breaks = space.knots().front().breaks();
  double longest = 0.0;
  for (std::size_t e = 1; e < breaks.size(); ++e)
    longest = std::max(longest, breaks[e] - breaks[e - 1]);
  return bar_length * longest;
}

void add_support_treatments(const BarMatrices& matrices, int degree, Index elements, Table& table) {
  const auto free = matrices.free();
  const MatrixXd full = matrices.transformation(Tests::full_dual);
  const MatrixXd stiffness_rows = full * matrices.stiffness();
  const VectorXd load_rows = full * matrices.load();
  const std::vector<std::pair<const char*, VectorXd>> solutions{
      {"drop rows of S K", solve_dense(stiffness_rows(free, free), load_rows(free))},
      {"drop rows of S", solve_with(matrices, full(free, free))},
      {"condense S", solve_with(matrices, matrices.condensed(Tests::full_dual))}};
  for (const auto& [treatment, solution] : solutions)
    table.add({treatment, degree, elements, error_of(matrices, solution, true)});
}

void add_patterns(Findings& findings) {
  Table& table = findings.add_table("patterns", {"matrix", "tests", "row", "column", "entry"});
  const BarMatrices matrices(loaded_bar(Mesh::a, 5, 10));
  for (const char* name : {"K", "M", "lumped M"}) {
    for (const Tests tests : all_tests) {
      MatrixXd matrix =
          matrices.transformed(tests, name[0] == 'K' ? matrices.stiffness() : matrices.mass());
      if (name[0] == 'l') matrix = VectorXd(matrix.rowwise().sum()).asDiagonal();
      const double noise = 1e-12 * matrix.cwiseAbs().maxCoeff();
      for_each_index(whole({matrix.cols(), matrix.rows(), 1}), [&](const Index3& at) {
        const double entry = matrix(at[1], at[0]);
        if (std::abs(entry) > noise)
          table.add({name, tests_name(tests), at[1] + 1, at[0] + 1, entry});
      });
    }
    findings.figures.push_back(
        {name[0] == 'l' ? "pattern_lumped_M" : std::string("pattern_") + name,
         std::string(name) + " for p = 5 on 10 elements: blue positive, orange negative",
         "patterns",
         {"column", "column"},
         {"row", "row"},
         "",
         "tests",
         "",
         {{"matrix", name}},
         "entry"});
  }
}

}  // namespace

void study_static(const StudyInput& /*input*/, Findings& findings) {
  Table& convergence = findings.add_table(
      "static", {"tests", "mesh", "p", "elements", "longest_element", "error", "condition"});
  Table& supports = findings.add_table("supports", {"treatment", "p", "elements", "error"});
  for (const Mesh mesh : {Mesh::a, Mesh::b, Mesh::c}) {
    for (int degree = 1; degree <= 5; ++degree) {
      for (Index elements = 5; elements <= 160; elements *= 2) {
        const BarMatrices matrices(loaded_bar(mesh, degree, elements));
        for (const Tests tests : all_tests) {
          convergence.add(
              {tests_name(tests), "mesh " + mesh_name(mesh), degree, elements,
               longest_element(matrices.space()),
               error_of(matrices, solve_with(matrices, matrices.condensed(tests)), false),
               condition_number(matrices.transformed(tests, matrices.stiffness()))});
        }
        if (mesh == Mesh::a) add_support_treatments(matrices, degree, elements, supports);
      }
    }
  }
  const Axis elements{"elements", "elements", true};
  findings.figures.push_back({"static",
                              "The static bar, by test functions",
                              "static",
                              {"longest_element", "longest element (m)", true},
                              {"error", "relative L2 error of u", true, {1e-16, 1}},
                              "p",
                              "tests",
                              "mesh"});
  findings.figures.push_back({"condition",
                              "Condition of the stiffness matrix, by test functions",
                              "static",
                              elements,
                              {"condition", "condition number", true, {10, 1e8}},
                              "p",
                              "tests",
                              "mesh"});
  findings.figures.push_back({"supports",
                              "Three treatments of a support, with duals q = p",
                              "supports",
                              elements,
                              {"error", "relative L2 error of the normal force", true, {1e-14, 10}},
                              "p",
                              "treatment"});
  add_patterns(findings);
}

}  // namespace dualdyn
