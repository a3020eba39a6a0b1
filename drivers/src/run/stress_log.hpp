#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <dualdyn/time_stepping.hpp>

#include "material.hpp"
#include "run/peaks.hpp"
#include "run/time_table.hpp"

namespace dualdyn {

/// The stresses at the probes, for their table and the summary. It is empty but for a shell, or
/// with history. The model must outlive it.
class StressLog {
 public:
  explicit StressLog(const Model& model) : probes_(model.probes) {
    if (!has_probe_stresses(model)) return;
    const auto add = [&](const char* name, int count, Reader of) {
      quantities_.push_back({name, count, of, Peaks(probes_.size() * count)});
    };
    if (is_shell(model)) {
      add("membrane_force", 6, [](At at) { return at.shell().membrane_force.data(); });
      add("moment", 6, [](At at) { return at.shell().moment.data(); });
      add("bottom_stress", 6, [](At at) { return at.shell().bottom_stress.data(); });
    }
    const int components = component_count(model);
    add(is_shell(model) ? "top_stress" : "stress", components == 1 ? 1 : 2 * components,
        [](At at) { return at.own().stress.data(); });
    add("von_mises", 1, [](At at) { return &at.own().von_mises; });
    if (has_history(model))
      add("plastic_strain", 1, [](At at) { return &at.own().plastic_strain; });
    if (std::any_of(model.materials.begin(), model.materials.end(), has_temperature))
      add("temperature", 1, [](At at) { return &at.own().temperature; });
  }

  /// The numbers of a row.
  std::size_t size() const {
    std::size_t count = 0;
    for (const Quantity& quantity : quantities_) count += quantity.count * probes_.size();
    return count;
  }

  void add_columns(std::vector<std::string>& columns) const {
    constexpr std::array entries{"_xx", "_yy", "_zz", "_xy", "_yz", "_xz"};
    for (const Probe& probe : probes_) {
      for (const Quantity& quantity : quantities_) {
        for (int k = 0; k < quantity.count; ++k)
          columns.push_back(probe.name + '.' + quantity.name +
                            (quantity.count > 1 ? entries[k] : ""));
      }
    }
  }

  /// Adds to the row of the table, unless that is null.
  void observe(const Sample& sample, TimeTable* table) {
    for (std::size_t i = 0; i < sample.stresses.size(); ++i) {
      for (Quantity& quantity : quantities_) {
        const double* values = quantity.of({sample, i});
        quantity.peaks.observe(i, values, quantity.count, sample.time);
        for (int k = 0; k < quantity.count && table != nullptr; ++k) table->add(values[k]);
      }
    }
  }

  void add_to(Report& report) const {
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      for (const Quantity& quantity : quantities_)
        report["probes"][probes_[i].name][quantity.name] = quantity.peaks.report(i, quantity.count);
    }
  }

  /// For a static solution.
  void add_last_to(Report& report) const {
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      for (const Quantity& own : quantities_)
        report["probes"][probes_[i].name][own.name]["final"] =
            own.peaks.report(i, own.count)["final"];
    }
  }

  void visit_state(StateVisitor& visit) {
    for (Quantity& quantity : quantities_) quantity.peaks.visit_state(visit, quantity.name);
  }

 private:
  /// A probe of a sample.
  struct At {
    const Sample& sample;
    std::size_t probe;

    const ProbeStress& own() const { return sample.stresses[probe]; }
    const ShellStress& shell() const { return sample.shell_stresses[probe]; }
  };
  using Reader = const double* (*)(At);

  struct Quantity {
    const char* name;
    int count;
    Reader of;
    Peaks peaks;
  };

  const std::vector<Probe>& probes_;
  std::vector<Quantity> quantities_;
};

}  // namespace dualdyn
