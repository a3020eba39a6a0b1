#include <algorithm>

#include <dualdyn/solver.hpp>

#include "process/stopwatch.hpp"
#include "stepping/properties.hpp"
#include "studies/bar_matrices.hpp"
#include "studies/studies.hpp"
#include "timing/assembled_bar.hpp"

namespace dualdyn {

using namespace studies;

namespace {

/// The paper gives no constants here, so these are those of its other fixed-free bars: length 10,
/// E = 1 and density 1e-4. The first mode is at 2.5 Hz.
Model shaken_bar(const History& record, int degree, Index elements) {
  Model model = bar(Mesh::a, degree, elements);
  model.patches = {model.patches.front().scaled(10.0)};
  model.materials.front().density = 1e-4;
  model.ground_motions = {{{1.0, 0.0, 0.0}, record}};
  model.probes = {{"tip", {{1.0}, true}}};
  return model;
}

/// Steps per sample of the record that are stable for every scheme and degree.
Index substeps(const StudyInput& input, Index elements) {
  const double critical =
      find_properties(consistent_bar.on(shaken_bar(input.record, 5, elements))).critical_step;
  return std::llround(std::ceil(input.record_step / (0.9 * critical)));
}

/// The tip's motion at the record's samples.
std::vector<Motion> response(const Model& model, const StudyInput& input, Index stride) {
  Solver solver(model, {input.record_step / static_cast<double>(stride), std::nullopt});
  std::vector<Motion> motions;
  solver.advance(std::llround(input.record_end / solver.step()), [&](const Sample& sample) {
    if (sample.step % stride == 0) motions.push_back(sample.probes.front());
  });
  return motions;
}

void add_responses(const StudyInput& input, Findings& findings) {
  Table& responses =
      findings.add_table("earthquake_response", {"scheme", "p", "quantity", "time", "value"});
  Table& errors = findings.add_table("earthquake_error", {"scheme", "p", "time", "error"});
  const Index stride = substeps(input, 20);
  const auto time = [&](std::size_t sample) {
    return input.record_step * static_cast<double>(sample);
  };
  for (int degree = 1; degree <= 5; ++degree) {
    const Model model = shaken_bar(input.record, degree, 20);
    const std::vector<Motion> reference = response(consistent_bar.on(model), input, stride);
    const auto peak = static_cast<std::size_t>(
        std::max_element(reference.begin(), reference.end(),
                         [](const Motion& a, const Motion& b) {
                           return std::abs(a.displacement[0]) < std::abs(b.displacement[0]);
                         }) -
        reference.begin());
    for (const Variant& variant : bar_variants) {
      const std::vector<Motion> found = response(variant.on(model), input, stride);
      double error = 0.0;
      double scale = 0.0;
      for (std::size_t i = 0; i < found.size(); ++i) {
        error += std::pow(found[i].displacement[0] - reference[i].displacement[0], 2);
        scale += std::pow(reference[i].displacement[0], 2);
        if (error > 0.0 && (found.size() - 1 - i) % 20 == 0)
          errors.add({variant.label, degree, time(i), std::sqrt(error / scale)});
        if ((degree != 2 && degree != 5) || std::abs(time(i) - time(peak)) > 0.5) continue;
        responses.add(
            {variant.label, degree, "displacement (m)", time(i), found[i].displacement[0]});
        responses.add({variant.label, degree, "velocity (m/s)", time(i), found[i].velocity[0]});
        responses.add(
            {variant.label, degree, "acceleration (m/s²)", time(i), found[i].acceleration[0]});
      }
    }
  }
  for (const int degree : {2, 5}) {
    findings.figures.push_back(
        {"earthquake_p" + std::to_string(degree),
         "The tip around its peak, relative to the ground, p = " + std::to_string(degree),
         "earthquake_response",
         {"time", "time (s)"},
         {"value", ""},
         "scheme",
         "quantity",
         "",
         {{"p", degree}}});
  }
  findings.figures.push_back({"earthquake_error",
                              "Error of the tip's displacement against the consistent mass",
                              "earthquake_error",
                              {"time", "time (s)"},
                              {"error", "relative L2 error up to then", true, {1e-8, 2}},
                              "p",
                              "scheme"});
}

constexpr Index timed_steps = 4000;

/// The consistent mass is inverted once. The inverse Gram matrix fills K. The others stay sparse.
double time_paper_scheme(const BarMatrices& matrices, Tests tests, bool lumped,
                         const History& record, double step) {
  const Eigen::MatrixXd mass = matrices.transformed(tests, matrices.mass());
  AssembledBar assembled{matrices.transformed(tests, matrices.stiffness()),
                         tests == Tests::inverse_gram,
                         mass.rowwise().sum(),
                         {}};
  if (!lumped && tests == Tests::splines)
    assembled.inverse_mass = solve_dense(mass, Eigen::MatrixXd::Identity(mass.rows(), mass.cols()));
  return time_assembled_bar(assembled, record, step, timed_steps);
}

void add_timings(const StudyInput& input, Findings& findings) {
  Table& table = findings.add_table(
      "earthquake_time", {"form", "scheme", "p", "elements", "seconds_per_step", "relative"});
  for (Index elements = 20; elements <= 320; elements *= 2) {
    const double step = input.record_step / static_cast<double>(substeps(input, elements));
    for (int degree = 2; degree <= 5; ++degree) {
      const Model model = shaken_bar(input.record, degree, elements);
      double reference = 0.0;
      const auto add = [&](const char* form, const Variant& variant, double seconds) {
        if (variant.mass == Mass::consistent) reference = seconds;
        table.add(
            {form, variant.label, degree, elements, seconds / timed_steps, seconds / reference});
      };
      const BarMatrices matrices(model);
      add("assembled", consistent,
          time_paper_scheme(matrices, Tests::splines, false, input.record, step));
      add("assembled", row_sum,
          time_paper_scheme(matrices, Tests::splines, true, input.record, step));
      add("assembled", paper_least,
          time_paper_scheme(matrices, Tests::least_dual, true, input.record, step));
      add("assembled", paper_full,
          time_paper_scheme(matrices, Tests::full_dual, true, input.record, step));
      add("assembled", inverse_gram,
          time_paper_scheme(matrices, Tests::inverse_gram, false, input.record, step));
      for (const Variant& variant :
           {consistent, row_sum, paper_least, paper_full, inverse_gram, dual}) {
        Solver solver(variant.on(model), {step, std::nullopt});
        const Index share = variant.mass == Mass::consistent ? 10 : 1;  // it is slow
        add("matrix-free", variant, static_cast<double>(share) * best_seconds(3, [&] {
                                      solver.advance(timed_steps / share);
                                    }));
      }
    }
  }
  findings.figures.push_back({"earthquake_time",
                              "Time of a step, relative to the consistent mass in the same form",
                              "earthquake_time",
                              {"elements", "elements", true},
                              {"relative", "relative time", true},
                              "scheme",
                              "p",
                              "form"});
}

}  // namespace

void study_earthquake(const StudyInput& input, Findings& findings) {
  Table& record = findings.add_table("earthquake_record", {"time", "acceleration"});
  for (Index i = 0; i <= std::llround(input.record_end / input.record_step); ++i) {
    const double time = input.record_step * static_cast<double>(i);
    record.add({time, input.record(time)});
  }
  findings.figures.push_back({"earthquake_record",
                              "The record",
                              "earthquake_record",
                              {"time", "time (s)"},
                              {"acceleration", "ground acceleration (m/s²)"}});
  add_responses(input, findings);
  add_timings(input, findings);
}

}  // namespace dualdyn
