#include "run/run_log.hpp"

#include <algorithm>
#include <cmath>

#include "material.hpp"
#include "obstacles.hpp"
#include "system/reaction_moments.hpp"

namespace dualdyn {
namespace {

/// NAME.ux, NAME.uy and so on for each letter of `quantities`.
void add_columns(const std::string& name, std::string_view quantities, int components,
                 const char* suffix, std::vector<std::string>& columns) {
  for (const char quantity : quantities) {
    for (int c = 0; c < components; ++c)
      columns.push_back(name + '.' + quantity + std::string(components > 1 ? 1 : 0, "xyz"[c]) +
                        suffix);
  }
}

Motion absolute(Motion motion, const Motion& ground) {
  for (const auto quantity : {&Motion::displacement, &Motion::velocity, &Motion::acceleration}) {
    for (int c = 0; c < 3; ++c) (motion.*quantity)[c] += (ground.*quantity)[c];
  }
  return motion;
}

std::vector<std::size_t> reactions_with_moments(const Case& input) {
  std::vector<std::size_t> numbers;
  for (std::size_t i = 0; i < input.model.prescribed_motions.size(); ++i) {
    if (input.stepping.reaction_moments &&
        has_moment(input.model, input.model.prescribed_motions[i]))
      numbers.push_back(i);
  }
  return numbers;
}

}  // namespace

RunLog::RunLog(const std::filesystem::path& folder, const Case& input, double first_step)
    : input_(input),
      components_(component_count(input.model)),
      ground_(input.model.ground_motions, first_step, input.stepping.end.value_or(HUGE_VAL)),
      displacements_(input.model.probes.size() * components_),
      absolute_displacements_(displacements_),
      absolute_accelerations_(displacements_),
      reaction_names_(reaction_names(input.model)),
      reactions_(reaction_names_.size() * components_),
      turned_(reactions_with_moments(input)),
      moment_axes_(moment_axes(input.model)),
      moments_(turned_.size() * moment_axes_),
      stresses_(input.model, has_probe_stresses(input.model) || input.stepping.probe_stresses) {
  std::vector<std::string> columns;
  for (const Probe& probe : input.model.probes)
    add_columns(probe.name, "uva", components_, "", columns);
  for (const Probe& probe : ground_.moves() ? input.model.probes : std::vector<Probe>())
    add_columns(probe.name, "uva", components_, "_absolute", columns);
  stresses_.add_columns(columns);
  tables_.emplace_back(folder / "probes.csv", columns);
  columns = {"kinetic", "strain", "work", "dissipated", "drift"};
  if (has_history(input.model)) columns.emplace_back("plastic_work");
  if (!input.model.contacts.empty()) columns.insert(columns.end(), {"friction_work", "contact"});
  tables_.emplace_back(folder / "energy.csv", columns);
  columns.clear();
  for (const std::string& name : reaction_names_) add_columns(name, "f", components_, "", columns);
  for (const std::size_t i : turned_)
    add_columns(reaction_names_[i], "m", moment_axes_, moment_axes_ == 1 ? "z" : "", columns);
  if (!columns.empty()) tables_.emplace_back(folder / "reactions.csv", columns);
}

void RunLog::list(const Motion& motion) {
  for (const Point* values : {&motion.displacement, &motion.velocity, &motion.acceleration}) {
    for (int c = 0; c < components_; ++c) tables_[probe_table].add((*values)[c]);
  }
}

void RunLog::observe(const Sample& sample, bool last) {
  const bool listed = last || sample.step % input_.output.probe_steps == 0;
  if (listed && !sample.probes.empty()) tables_[probe_table].add(sample.time);
  for (std::size_t i = 0; i < sample.probes.size(); ++i) {
    displacements_.observe(i, sample.probes[i].displacement.data(), components_, sample.time);
    if (listed) list(sample.probes[i]);
  }
  if (ground_.moves()) {
    const Motion& ground = ground_.move_to(sample.time);
    for (std::size_t i = 0; i < sample.probes.size(); ++i) {
      const Motion motion = absolute(sample.probes[i], ground);
      absolute_displacements_.observe(i, motion.displacement.data(), components_, sample.time);
      absolute_accelerations_.observe(i, motion.acceleration.data(), components_, sample.time);
      if (listed) list(motion);
    }
  }
  stresses_.observe(sample, listed ? &tables_[probe_table] : nullptr);
  largest_penetration_ = std::max(largest_penetration_, sample.penetration);
  if (listed && !sample.reactions.empty()) tables_[reaction_table].add(sample.time);
  for (std::size_t i = 0; i < sample.reactions.size(); ++i) {
    reactions_.observe(i, sample.reactions[i].data(), components_, sample.time);
    for (int c = 0; c < components_ && listed; ++c)
      tables_[reaction_table].add(sample.reactions[i][c]);
  }
  for (std::size_t k = 0; k < turned_.size(); ++k) {
    const double* moment = &sample.reaction_moments[turned_[k]][3 - moment_axes_];
    moments_.observe(k, moment, moment_axes_, sample.time);
    for (int c = 0; c < moment_axes_ && listed; ++c) tables_[reaction_table].add(moment[c]);
  }
  if (const auto& energy = sample.energy) {
    largest_strain_energy_ = std::max(largest_strain_energy_, energy->strain);
    for (const double value : {sample.time, energy->kinetic, energy->strain, energy->work,
                               energy->dissipated, energy->drift})
      tables_[energy_table].add(value);
    if (has_history(input_.model)) tables_[energy_table].add(energy->plastic);
    if (!input_.model.contacts.empty()) {
      tables_[energy_table].add(energy->friction);
      tables_[energy_table].add(energy->contact);
    }
    last_energy_ = *energy;
  }
}

double RunLog::bytes_per_step() const {
  constexpr double bytes_per_number = 22.0;
  const Model& model = input_.model;
  const std::size_t vectors =
      model.probes.size() * (ground_.moves() ? 6 : 3) + reaction_names_.size() + turned_.size();
  const auto listed =
      static_cast<double>(vectors > 0 ? 1 + vectors * components_ + stresses_.size() : 0);
  return bytes_per_number * (listed / static_cast<double>(input_.output.probe_steps) +
                             6 / static_cast<double>(input_.stepping.energy_interval));
}

void RunLog::flush() {
  for (TimeTable& table : tables_) table.flush();
}

void RunLog::add_to(Report& report) const {
  const Model& model = input_.model;
  report["probes"] = Report::object();
  for (std::size_t i = 0; i < model.probes.size(); ++i) {
    Report& entry = report["probes"][model.probes[i].name] = displacements_.report(i, components_);
    if (!ground_.moves()) continue;
    entry["absolute"] = absolute_displacements_.report(i, components_);
    entry["absolute_acceleration"] = absolute_accelerations_.report(i, components_);
  }
  stresses_.add_to(report);
  for (std::size_t i = 0; i < reaction_names_.size(); ++i)
    report["reactions"][reaction_names_[i]] = reactions_.report(i, components_);
  for (std::size_t k = 0; k < turned_.size(); ++k)
    report["reactions"][reaction_names_[turned_[k]]]["moment"] = moments_.report(k, moment_axes_);
  if (has_history(model)) report["plastic_work"] = last_energy_.plastic;
  if (model.contacts.empty()) return;
  report["friction_work"] = last_energy_.friction;
  report["largest_penetration"] = largest_penetration_;
}

void RunLog::visit_state(StateVisitor& visit) {
  for (TimeTable& table : tables_) table.visit_state(visit);
  ground_.visit_state(visit);
  displacements_.visit_state(visit, "probe");
  absolute_displacements_.visit_state(visit, "absolute");
  absolute_accelerations_.visit_state(visit, "absolute_acceleration");
  reactions_.visit_state(visit, "reaction");
  if (!turned_.empty()) moments_.visit_state(visit, "reaction_moment");
  stresses_.visit_state(visit);
  if (!input_.model.contacts.empty()) visit("largest_penetration", largest_penetration_);
}

}  // namespace dualdyn
