#include "timing/sweep.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "case/names.hpp"
#include "kernel_choice.hpp"
#include "process/memory_check.hpp"
#include "process/stopwatch.hpp"
#include "shell_checks.hpp"
#include "text/numbers.hpp"
#include "text/text_file.hpp"
#include "timing/machine_limits.hpp"
#include "timing/problems.hpp"
#include "timing/workloads.hpp"

namespace dualdyn {
namespace {

/// The shortest time of an action that is repeated for about `seconds`, in batches long enough for
/// the clock.
template <class Action>
double shortest_call(double seconds, const Action& action) {
  const Stopwatch total;
  const double once = best_seconds(1, action);
  const auto batch = static_cast<int>(std::clamp(2e-3 / once, 1.0, 1e4));
  double best = once;
  while (total.seconds() < seconds) {
    best = std::min(best, best_seconds(1, [&] {
                            for (int i = 0; i < batch; ++i) action();
                          }) / batch);
  }
  return best;
}

TimingProblem with_elements(TimingProblem problem, const std::string& text) {
  const std::vector<std::string_view> counts = words(text, "x");
  problem.dimension = static_cast<int>(counts.size());
  for (int d = 0; d < std::max(1, problem.dimension); ++d) {
    const double count =
        d < std::min(3, problem.dimension) ? parse_number(counts[d]).value_or(0.0) : 0.0;
    if (count < 1 || count > 1e12 || count != std::floor(count)) {
      throw InputError("--elements: expected 1 to 3 counts, such as 4x4x2000, found " +
                       excerpt(text));
    }
    problem.elements[d] = static_cast<Index>(count);
  }
  return problem;
}

std::vector<TimingProblem> sweep_problems(const SweepOptions& options) {
  std::vector<TimingProblem> problems;
  const auto count = [](const auto& list) { return static_cast<Index>(list.size()); };
  for_each_index(whole({count(options.degrees), count(options.shapes), count(options.physics)}),
                 [&](const Index3& at) {
                   TimingProblem problem{value_of(options.physics[at[2]], material_names()),
                                         value_of(options.shapes[at[1]], shape_names()), 3,
                                         options.degrees[at[0]]};
                   for (const std::string& text : options.elements)
                     problems.push_back(with_elements(problem, text));
                   for (const int dimension :
                        options.elements.empty() ? options.dimensions : std::vector<int>()) {
                     if (problem.is_shell() && dimension != options.dimensions.front()) break;
                     problem.dimension = problem.is_shell() ? 2 : dimension;
                     for (const double dofs : options.dofs)
                       problems.push_back(problem.with_dofs(dofs));
                   }
                 });
  return problems;
}

void time_model(const Model& model, const TimeStepping& stepping, double seconds, Report& row) {
  TimedModel timed(model, stepping);
  const Properties& properties = timed.properties();
  const double step =
      shortest_call(seconds, [&] { timed.run_steps(); }) / TimedModel::steps_per_batch;
  row["dofs"] = properties.dofs;
  row["kernel"] = properties.kernel;
  row["force_path"] = properties.force_path;
  row["precision"] = name_of(properties.precision, precision_names());
  row["step_seconds"] = step;
  row["dof_steps_per_second"] = timed.dofs() / step;
  row["setup_seconds"] = timed.setup_seconds();
  row["setup_steps"] = timed.setup_seconds() / step;
  row["bytes_per_dof"] = timed.bytes_per_dof();
  row["quadrature_points"] = product(
      quadrature_grid(timed.system().domain().spaces().front(), model.scheme.quadrature).size());
  const auto enter = [&](const std::string& name, const Cost& cost, double time) {
    row[name + "_seconds"] = time;
    row[name + "_flops"] = cost.flops;
    row[name + "_bytes"] = cost.bytes;
    row[name + "_teams"] = cost.teams;
    row[name + "_scratch_bytes"] = cost.scratch_bytes;
  };
  enter("force", timed.system().stiffness().cost(),
        shortest_call(seconds / 2, [&] { timed.run_force(); }));
  enter("mass", timed.system().uncorrected_mass().cost(),
        shortest_call(seconds / 4, [&] { timed.run_mass(); }));
}

/// False if the kernel or the preset does not take the model, or the combination repeats another.
bool is_runnable(const SweepCase& one, const SweepOptions& options) {
  const Model model = one.model();
  try {
    check_shell(model);
    integrator_type(one.stepping().integrator).check(model);
    const bool only_single = options.precisions.size() == 1;
    return (force_path(model, 0) == Kernel::tile && is_linear(model) && !is_shell(model)) ||
           model.scheme.precision == Precision::double_precision || only_single;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

Model SweepCase::model() const {
  Model model = problem.model();
  model.scheme = value_of(preset, preset_names()).scheme;
  model.scheme.kernel = value_of(kernel, kernel_names());
  model.scheme.precision = value_of(precision, precision_names());
  return model;
}

TimeStepping SweepCase::stepping() const {
  TimeStepping own;
  own.integrator = value_of(preset, preset_names()).integrator;
  return own;
}

std::string SweepCase::name() const {
  return fmt::format("{} {} p={} {}{}{}{}", name_of(problem.physics, material_names()),
                     name_of(problem.shape, shape_names()), problem.degree, problem.size_name(),
                     kernel == "auto" ? "" : " " + kernel,
                     precision == "double" ? "" : " " + precision,
                     preset == "default" ? "" : " " + preset);
}

std::vector<SweepCase> sweep_cases(const SweepOptions& options) {
  std::vector<SweepCase> cases;
  for (const TimingProblem& problem : sweep_problems(options)) {
    for (const std::string& kernel : options.kernels) {
      for (const std::string& precision : options.precisions) {
        for (const std::string& preset : options.presets) {
          const SweepCase one{problem, kernel, precision, preset};
          if (is_runnable(one, options)) cases.push_back(one);
        }
      }
    }
  }
  return cases;
}

Report run_sweep(const SweepOptions& options, const Console& console) {
  const std::vector<SweepCase> cases = sweep_cases(options);
  Report rows = Report::array();
  double peak = 0.0;
  double triad = 0.0;
  const auto measure_peak = [&] {
    double flops = 0.0;
    const double time = shortest_call(options.seconds / 4, [&] { flops = run_multiply_adds(); });
    peak = std::max(peak, flops / time);
  };
  const auto measure_triad = [&] {
    const Triad arrays;
    double bytes = 0.0;
    const double time = shortest_call(options.seconds, [&] { bytes = arrays.run(); });
    triad = std::max(triad, bytes / time);
  };
  measure_triad();
  for (const SweepCase& one : cases) {
    const TimingProblem& problem = one.problem;
    const Model model = one.model();
    if (const auto shortfall =
            memory_shortfall({memory_bytes(model, one.stepping())}, Communicator())) {
      console.log << fmt::format("warning: left out {} elements, which need {}\n",
                                 problem.size_name(), *shortfall);
      continue;
    }
    Report row{{"physics", name_of(problem.physics, material_names())},
               {"shape", name_of(problem.shape, shape_names())},
               {"dimension", problem.dimension},
               {"degree", problem.degree},
               {"elements", problem.size_name()},
               {"threads", worker_count()}};
    time_model(model, one.stepping(), options.seconds, row);
    row["preset"] = one.preset;
    measure_peak();
    console.log << fmt::format("{} {} p={} {} {} {}{} threads={}: {:.1f} MDOF-steps/s\n",
                               row["physics"].get<std::string>(), row["shape"].get<std::string>(),
                               problem.degree, problem.size_name(),
                               row["kernel"].get<std::string>(),
                               row["precision"].get<std::string>(),
                               one.preset == "default" ? "" : " " + one.preset, worker_count(),
                               row["dof_steps_per_second"].get<double>() / 1e6)
                << std::flush;
    rows.push_back(row);
  }
  measure_triad();
  // The limits are the best of the whole sweep, as the rates are the best of each run.
  for (Report& row : rows) {
    const double rate = row["dof_steps_per_second"];
    row["peak_flops_per_second"] = peak;
    row["triad_bytes_per_second"] = triad;
    row["peak_flops"] = peak / rate;
    row["triad_bytes"] = triad / rate;
  }
  return rows;
}

}  // namespace dualdyn
