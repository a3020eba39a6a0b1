#include "jobs/solution.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "analysis/point_search.hpp"
#include "run/field_output.hpp"
#include "run/stress_quantities.hpp"
#include "system/point_stresses.hpp"

namespace dualdyn {

System& Solution::make_system(const Execution& execution) {
  return system_.emplace(model(), execution);
}

Stepper& Solution::make_stepper(const Execution& execution) {
  return stepper_.emplace(model(), input_->stepping, execution);
}

void Solution::add_state(double time, const Field& displacement) {
  states_.push_back({time, displacement});
}

System& Solution::system() {
  if (states_.empty()) throw InputError("there is no solution; run, modes and static leave one");
  return stepper_ ? stepper_->system() : *system_;
}

const Solution::State& Solution::state_at(Index state) const {
  if (state < 0 || state >= state_count())
    throw InputError(
        fmt::format("there are {} states, from 0 on, so none is {}", state_count(), state));
  return states_[state];
}

double Solution::step_behind() const {
  return stepper_ ? stepper_->clock().level().behind : HUGE_VAL;
}

int Solution::width(const std::string& quantity) const {
  state_at(0);
  std::vector<std::string> known{"displacement"};
  if (stepper_) known.emplace_back("velocity");
  if (std::count(known.begin(), known.end(), quantity) > 0) return component_count(model());
  for (const StressQuantity& own : stress_quantities(model())) {
    if (own.name == quantity) return own.count;
    known.emplace_back(own.name);
  }
  throw InputError(
      fmt::format("this result has no field \"{}\"; it has {}", quantity, fmt::join(known, ", ")));
}

Field Solution::field(const std::string& quantity, Index state) {
  const Field& displacement = state_at(state).displacement;
  if (quantity == "displacement") return displacement;
  if (quantity == "velocity" && stepper_) return stepper_->velocity();
  throw InputError("only the displacement, and the velocity of a run, have spline coefficients");
}

/// Those inside the body, each with its row.
std::vector<Probe> Solution::probes_at(const std::vector<Point>& positions, bool strict,
                                       std::vector<Index>& rows) {
  const Domain& domain = system().domain();
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (!std::isfinite(norm(positions[i])))
      throw InputError(fmt::format("point {} is not finite", i));
  }
  std::vector<std::optional<Location>> places = find_all(domain, positions);
  std::vector<Probe> probes;
  for (std::size_t i = 0; i < places.size(); ++i) {
    try {
      if (!places[i] && strict) places[i] = domain.locate({positions[i]}, "");
    } catch (const InputError& error) {
      const std::string& reason = error.reason();
      throw InputError(fmt::format("point {}: {}", i, reason.substr(0, reason.find(';'))));
    }
    if (!places[i]) continue;
    probes.push_back({"", *places[i]});
    rows.push_back(static_cast<Index>(i));
  }
  return probes;
}

std::vector<double> Solution::evaluate(const std::string& quantity, Index state,
                                       const std::vector<Point>& positions, bool strict) {
  constexpr Index per_batch = 2048;  // each takes a few kilobytes
  const int count = width(quantity);
  const std::vector<StressQuantity> stresses = stress_quantities(model());
  const auto stress = std::find_if(stresses.begin(), stresses.end(),
                                   [&](const StressQuantity& own) { return own.name == quantity; });
  const Field source = field(stress == stresses.end() ? quantity : "displacement", state);
  std::vector<Index> rows;
  const std::vector<Probe> all = probes_at(positions, strict, rows);
  const auto found = static_cast<Index>(all.size());
  std::vector<double> values(positions.size() * count, NAN);
  for (Index first = 0; first < found; first += per_batch) {
    const std::vector<Probe> probes(all.begin() + first,
                                    all.begin() + std::min(found, first + per_batch));
    const auto copy_rows = [&](const auto& row_of) {
      for (std::size_t i = 0; i < probes.size(); ++i)
        std::copy_n(row_of(i), count, &values[rows[first + i] * count]);
    };
    if (stress == stresses.end()) {
      const std::vector<double> read =
          probe_functionals(system().executor(), system().domain(), probes).read(source);
      copy_rows([&](std::size_t i) { return &read[i * count]; });
    } else {
      const Sample sample = stresses_at(probes, system(), source, step_behind());
      copy_rows([&](std::size_t i) { return stress->of(sample, i); });
    }
  }
  return values;
}

void Solution::write_frame(const std::filesystem::path& folder, Index state) {
  const State& own = state_at(state);
  FieldOutput(system(), input_->output, folder, "fields")
      .write(own.time, own.displacement, stepper_ ? stepper_->velocity() : Field(), nullptr,
             step_behind());
}

}  // namespace dualdyn
