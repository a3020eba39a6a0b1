#include "studies/bar_matrices.hpp"
#include "studies/studies.hpp"

namespace dualdyn {

using namespace studies;

void study_basis(const StudyInput& /*input*/, Findings& findings) {
  Table& table = findings.add_table("basis", {"functions", "i", "xi", "value"});
  const BarMatrices matrices(bar(Mesh::a, 3, 5));
  const std::vector<double> points = KnotVector::uniform(1, 200).breaks();
  const BasisTable splines(matrices.space().knots().front(), points);
  for (const Tests tests : all_tests) {
    const Eigen::MatrixXd transformation = matrices.transformation(tests);
    for_each_index(whole({splines.size(), transformation.rows(), 1}), [&](const Index3& at) {
      const Index q = at[0];
      double value = 0.0;
      for (int a = 0; a < splines.order; ++a)
        value += transformation(at[1], splines.first[q] + a) * splines.value(q)[a];
      table.add({tests_name(tests), at[1] + 1, points[q], value});
    });
  }
  findings.figures.push_back({"basis",
                              "Cubic splines on five elements, and their duals",
                              "basis",
                              {"xi", "parameter ξ"},
                              {"value", "value"},
                              "i",
                              "functions"});
}

}  // namespace dualdyn
