#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <string>
#include <vector>

#include "analysis/field_sampler.hpp"
#include "commands/command.hpp"
#include "formats/vtk_series.hpp"
#include "setup/integrals.hpp"
#include "stepping/integrator.hpp"
#include "validation.hpp"

namespace dualdyn {

/// Writes fields of a model as a ParaView series.
class FieldOutput {
 public:
  FieldOutput(const Model& model, Index samples, const std::filesystem::path& folder,
              const std::string& name)
      : space_(model),
        sampler_(space_, samples),
        series_(folder, name, sampler_.size(), sampler_.positions()) {}
  FieldOutput(const FieldOutput&) = delete;
  FieldOutput& operator=(const FieldOutput&) = delete;

  /// The velocity may be empty.
  void write(double time, const ConstField& displacement, const ConstField& velocity = {}) {
    std::vector<PointArray> arrays;
    arrays.push_back({"displacement", sampler_.value_size(), sampler_.values(displacement)});
    if (velocity.size() > 0)
      arrays.push_back({"velocity", sampler_.value_size(), sampler_.values(velocity)});
    arrays.push_back({"stress", sampler_.stress_size(), sampler_.stresses(displacement)});
    series_.add_frame(time, arrays);
  }

  /// The memory that a frame takes.
  static double memory_bytes(const Model& model, Index samples) {
    const double per_element =
        std::pow(std::max<Index>(samples, 1), model.patches.front().dimension());
    return 15 * sizeof(double) * per_element * control_point_count(model);
  }

 private:
  Space space_;
  FieldSampler sampler_;
  VtkSeries series_;
};

/// Adds l2_error if the case has an exact solution: relative, unless that is zero at this time.
inline void report_error(const Case& input, const ConstField& displacement, double time,
                         Report& report) {
  if (input.exact.empty()) return;
  VectorFunction exact;
  for (const Formula& formula : input.exact) exact.push_back(formula.at_time(time));
  const ErrorNorms norms = l2_norms(Space(input.model), displacement, exact, "exact.displacement");
  report["l2_error"] = norms.exact > 0.0 ? norms.error / norms.exact : norms.error;
  report["l2_error_absolute"] = norms.error;
}

/// The entries of `check`, for a command that has no Solver.
inline void report_system(const Case& input, System& system, const Console& console,
                          Report& report) {
  Properties properties = system.properties();
  properties.critical_step =
      critical_step(input.stepping.integrator, properties.omega_max, input.model.damping.mass);
  report_model(input, properties, console, report);
}

}  // namespace dualdyn
