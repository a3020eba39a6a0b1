#include "jobs/reports.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "analysis/error_norms.hpp"
#include "case/names.hpp"
#include "hinges.hpp"
#include "run/stress_quantities.hpp"
#include "runtime/build_facts.hpp"
#include "runtime/parallel.hpp"
#include "system/point_stresses.hpp"
#include "system/reaction_moments.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// The middle of each patch, and the normal there that points to the top.
Report shell_tops(const Case& input) {
  const std::vector<double> signs = top_signs(input.model.patches, input.topology);
  Report tops = Report::array();
  for (std::size_t i = 0; i < signs.size(); ++i) {
    const MappedPoint middle = map_point(input.model.patches[i], {0.5, 0.5, 0.0});
    Point normal = unit(middle.adjugate[2]);
    for (double& entry : normal) entry = std::abs(entry) < 1e-12 ? 0.0 : signs[i] * entry;
    tops.push_back({{"patch", i}, {"point", middle.position}, {"normal", normal}});
  }
  return tops;
}

void report_mesh(const Model& model, Report& report) {
  std::vector<int> degrees(model.patches.front().dimension());
  double elements = 0.0;
  for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch) {
    double own = 1.0;
    for (int d = 0; d < static_cast<int>(degrees.size()); ++d) {
      degrees[d] = std::max(degrees[d], refined_degree(model.patches[patch], model.refinement, d));
      own *= refined_counts(model, patch, d).elements;
    }
    elements += own;
  }
  report["degrees"] = degrees;
  report["elements"] = static_cast<Index>(elements);
}

/// For pictures: the axis against the first gravity, or else that from the first floor that the
/// body may touch, or from the one absorbing end of a box in its last direction to the other.
void report_up(const Case& input, Report& report) {
  const Model& model = input.model;
  const int last = model.patches.front().dimension() - 1;
  std::array<bool, 2> absorbs{};
  for (const AbsorbingLayer& layer : model.absorbing_layers) {
    if (layer.side.direction == last) absorbs[layer.side.upper ? 1 : 0] = true;
  }
  if (input.is_box && !input.is_swept && last > 0 && absorbs[0] != absorbs[1])
    report["up"] = std::string(absorbs[1] ? "-" : "") + "xyz"[last];
  const auto take = [&](const Point& direction, double sign) {
    for (int c = 0; c < 3; ++c) {
      if (std::abs(direction[c]) > 0.8 * norm(direction))
        report["up"] = std::string(sign * direction[c] < 0.0 ? "-" : "") + "xyz"[c];
    }
  };
  if (!model.contacts.empty() && model.contacts.front().shape == ObstacleShape::plane && last > 0)
    take(model.contacts.front().direction, 1.0);
  for (const Load& load : model.loads) {
    if (load.kind != LoadKind::gravity || load.value.size() < 2) continue;
    Point down{};
    for (std::size_t c = 0; c < load.value.size(); ++c)
      down[c] = load.value[c](model.patches.front().position({0.5, 0.5, 0.5}));
    return take(down, -1.0);
  }
}

}  // namespace

Execution execution_for(const Job& job, const Console& console) {
  Execution execution;
  execution.ranks = job.ranks;
  if (console.watcher) execution.poll = [watcher = console.watcher] { watcher->poll(); };
  execution.announce = [&console](const std::string& work) {
    console.log << "note: " << work << std::endl;
  };
  return execution;
}

void warn(const std::string& warning, const Console& console, Report& report) {
  console.log << "warning: " << warning << '\n';
  report["warnings"].push_back(warning);
}

void report_geometry(const std::vector<Patch>& patches, const Topology& topology, Report& report) {
  double volume = 0.0;
  for (const Patch& patch : patches) volume += measure(patch);
  report["dimension"] = patches.front().dimension();
  if (std::any_of(patches.begin(), patches.end(), is_in_space)) report["space_dimension"] = 3;
  report["patches"] = patches.size();
  report["volume"] = volume;
  report["interfaces"] = topology.interfaces.size();
  if (topology.interfaces.empty()) return;
  double gap = 0.0;
  for (const Interface& interface : topology.interfaces) gap = std::max(gap, interface.gap);
  report["interface_tolerance"] = topology.tolerance;
  report["interface_gap"] = gap;
}

void report_model(const Case& input, const Properties& properties, const Communicator& ranks,
                  const Console& console, Report& report) {
  for (const std::string& warning : input.warnings) warn(warning, console, report);
  for (const std::string& warning : properties.warnings) warn(warning, console, report);
  report_geometry(input.model.patches, input.topology, report);
  if (is_shell(input.model)) report["tops"] = shell_tops(input);
  report["linear"] = is_linear(input.model);
  report_up(input, report);
  report_mesh(input.model, report);
  report["dofs"] = properties.dofs;
  report["free_dofs"] = properties.free_dofs;
  report["mass"] = properties.mass;
  report["omega_max"] = properties.omega_max;
  report["critical_step"] = properties.critical_step;
  if (properties.resolved_frequency > 0.0)
    report["resolved_frequency"] = properties.resolved_frequency;
  const double* place = properties.step_position.data();
  report["step_set_by"] = {{"patch", properties.step_patch},
                           {"point", std::vector(place, place + space_dimension(input.model))}};
  report["memory_bytes"] =
      static_cast<Index>(memory_bytes(input.model, input.stepping) + frame_memory_bytes(input));
  report["backend"] = backend_name();
  report["threads"] = worker_count();
  report["ranks"] = ranks.size();
  report["kernel"] = properties.kernel;
  report["force_path"] = properties.force_path;
  report["precision"] = name_of(properties.precision, precision_names());
  if (!input.model.ground_motions.empty())
    report["frame"] = "relative to the ground, unless named absolute";
}

void report_final_stresses(const Model& model, const System& system, const Field& displacement,
                           Report& report) {
  const Sample sample = stresses_at(model.probes, system, displacement);
  for (const StressQuantity& quantity : stress_quantities(model)) {
    for (std::size_t i = 0; i < model.probes.size(); ++i) {
      const double* values = quantity.of(sample, i);
      report["probes"][model.probes[i].name][quantity.name]["final"] =
          std::vector(values, values + quantity.count);
    }
  }
}

void warn_of_unknown_moments(const Model& model, const Console& console, Report& report) {
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    if (has_moment(model, motion)) continue;
    warn(fmt::format(
             "output.moments leaves out \"{}\": a moment needs a solid or a shell in 2D or 3D, "
             "no periodic sides, an edge without a clamp, and on a nonlinear body all components "
             "held",
             motion.name),
         console, report);
  }
}

void warn_of_large_strain(const Model& model, double strain_energy, const Console& console,
                          Report& report) {
  if (!is_linear(model) || is_wave(model.materials.front())) return;
  double stiffness = 0.0;  // ∫ E, roughly
  double volume = 0.0;
  for (int number = 0; number < static_cast<int>(model.patches.size()); ++number) {
    const Material& material = model.materials[material_number(model, number)];
    const Point inside = model.patches[number].position({0.47, 0.52, 0.49});
    const double own =
        measure(model.patches[number]) * material.thickness.value_or(material.area)(inside);
    stiffness += own * material.young(inside);
    volume += own;
  }
  // With a modulus near 1 the case has no units, and strains near 1 are only its scale.
  const double strain = std::sqrt(2 * strain_energy / stiffness);
  if (!(strain > (stiffness > 1e3 * volume ? 0.1 : 100.0))) return;
  warn(fmt::format("the mean strain reaches about {:.2g}, far beyond the small strains of a linear "
                   "solid; check the units of the loads and of young, or choose a nonlinear model",
                   strain),
       console, report);
}

void report_error(const Case& input, const System& system, const ConstField& displacement,
                  double time, const Console& console, Report& report) {
  if (input.exact.empty()) return;
  VectorFunction exact;
  for (const Formula& formula : input.exact) exact.push_back(formula.at_time(time));
  ErrorNorms norms;
  try {
    system.ranks().together([&] {
      norms = l2_norms(system.domain(), displacement, exact, "exact.displacement", system.ranks());
    });
  } catch (const InputError& error) {
    return warn(fmt::format("there is no l2_error, since {}", error.what()), console, report);
  }
  report["l2_error"] = norms.exact > 0.0 ? norms.error / norms.exact : norms.error;
  report["l2_error_absolute"] = norms.error;
}

}  // namespace dualdyn
