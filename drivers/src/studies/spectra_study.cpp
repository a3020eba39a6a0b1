#include <algorithm>

#include "stepping/properties.hpp"
#include "studies/bar_matrices.hpp"
#include "studies/studies.hpp"

namespace dualdyn {

using namespace studies;

namespace {

constexpr Index spectrum_elements = 200;

void add_spectrum(Table& table, const std::string& mesh, const std::string& label, int degree,
                  const std::vector<double>& omega) {
  for (std::size_t i = 0; i < omega.size(); ++i) {
    const auto mode = static_cast<double>(i + 1);
    table.add({mesh, label, degree, mode, mode / static_cast<double>(omega.size()),
               omega[i] / (pi * (mode - 0.5))});
  }
}

/// The numbers that the paper's text quotes from its figures.
void add_quoted_figures(const Table& spectra, Findings& findings) {
  Table& table = findings.add_table("paper_figures", {"quantity", "scheme", "value"});
  const BarMatrices matrices(bar(Mesh::a, 5, 10));
  for (const Tests tests : {Tests::splines, Tests::full_dual}) {
    const Eigen::MatrixXd mass = matrices.transformed(tests, matrices.mass());
    table.add({"share of the mass on the diagonal", tests_name(tests), mass.trace() / mass.sum()});
  }
  for (const Variant& variant : {row_sum, paper_full, dual}) {
    const std::vector<double> ratios =
        spectra.select("ratio", {{"mesh", "A"}, {"scheme", variant.label}, {"p", 4}});
    // The ratio falls until the outliers begin.
    const double top = *std::min_element(ratios.begin(), ratios.end());
    const auto close = std::count_if(ratios.begin(), ratios.end(),
                                     [](double ratio) { return std::abs(ratio - 1) < 0.1; });
    table.add({"ratio at the top of the regular spectrum", variant.label, top});
    table.add({"share of the spectrum within 10 %", variant.label,
               static_cast<double>(close) / static_cast<double>(ratios.size())});
  }
}

void add_outliers(Findings& findings) {
  Table& table = findings.add_table("outliers", {"scheme", "ends", "p", "omega_max_h"});
  for (const Variant& variant : bar_variants) {
    for (const bool wide : {false, true}) {
      for (int degree = 1; degree <= 5; ++degree) {
        Model model = variant.on(bar(Mesh::a, degree, spectrum_elements));
        model.patches = {Patch::box({1.0})};
        model.refinement.subdivisions[0] = spectrum_elements;
        model.refinement.widen_ends = wide;
        const double inner_element = 1.0 / (spectrum_elements + (wide ? 3 : 0));
        table.add({variant.label, wide ? "widened ends" : "uniform", degree,
                   find_properties(model).omega_max * inner_element});
      }
    }
  }
  findings.figures.push_back({"outliers_step",
                              "The highest frequency, which sets the step",
                              "outliers",
                              {"p", "degree p"},
                              {"omega_max_h", "highest ω · h / c"},
                              "scheme",
                              "",
                              "ends"});
}

}  // namespace

void study_spectra(const StudyInput& /*input*/, Findings& findings) {
  Table& spectra = findings.add_table("spectra", {"mesh", "scheme", "p", "mode", "place", "ratio"});
  Table& transformed =
      findings.add_table("spectra_transformed", {"mesh", "tests", "p", "mode", "place", "ratio"});
  const Axis place{"place", "mode number / number of modes"};
  const auto ratio = [](double low, double high) {
    return Axis{"ratio", "discrete ω / exact ω", false, {low, high}};
  };
  for (const Mesh mesh : {Mesh::a, Mesh::b, Mesh::c, Mesh::weighted}) {
    const std::string name = mesh_name(mesh);
    for (int degree = 2; degree <= 5; ++degree) {
      const Model model = bar(mesh, degree, spectrum_elements);
      for (const Variant& variant : {consistent, row_sum, paper_least, paper_full, dual}) {
        add_spectrum(spectra, name, variant.label, degree, spectrum(variant.on(model)));
      }
      if (mesh != Mesh::weighted) continue;
      // The duals of a NURBS carry the square of its weight function, as dual-row-sum's do.
      const BarMatrices plain(model);
      const BarMatrices weighted(paper_full.on(model));
      for (const Tests tests : all_tests) {
        add_spectrum(transformed, name, tests_name(tests), degree,
                     (tests == Tests::splines ? plain : weighted).frequencies(tests));
      }
    }
    findings.figures.push_back({"spectra_" + name,
                                "Spectra of the fixed-free bar, 200 elements, mesh " + name,
                                "spectra",
                                place,
                                ratio(0.1, mesh == Mesh::a ? 1.2 : 2.6),
                                "scheme",
                                "p",
                                "",
                                {{"mesh", name}}});
  }
  findings.figures.push_back({"spectra_transformed",
                              "Consistent spectra on the weighted mesh, by test functions",
                              "spectra_transformed", place, ratio(0.95, 1.8), "p", "tests"});
  findings.figures.push_back({"outliers",
                              "The end of the spectra for p = 5 on mesh A, with the outliers",
                              "spectra",
                              {place.column, place.label, false, {0.8, 1.005}},
                              ratio(0.0, 5.0),
                              "scheme",
                              "",
                              "",
                              {{"mesh", "A"}, {"p", 5}}});
  add_quoted_figures(spectra, findings);
  add_outliers(findings);
}

}  // namespace dualdyn
