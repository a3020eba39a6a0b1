#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <dualdyn/time_stepping.hpp>

#include "material.hpp"
#include "run/peaks.hpp"
#include "run/time_table.hpp"

namespace dualdyn {

/// The stresses at the probes, for their table and the summary. It is empty unless a material has
/// history. The model must outlive it.
class StressLog {
 public:
  explicit StressLog(const Model& model) : probes_(model.probes) {
    if (!has_history(model)) return;
    const auto add = [&](const char* name, int count, const double* (*of)(const ProbeStress&)) {
      quantities_.push_back({name, count, of, Peaks(probes_.size() * count)});
    };
    const int components = component_count(model);
    add("stress", components == 1 ? 1 : 2 * components,
        [](const ProbeStress& own) { return own.stress.data(); });
    add("von_mises", 1, [](const ProbeStress& own) { return &own.von_mises; });
    add("plastic_strain", 1, [](const ProbeStress& own) { return &own.plastic_strain; });
    if (std::any_of(model.materials.begin(), model.materials.end(), has_temperature))
      add("temperature", 1, [](const ProbeStress& own) { return &own.temperature; });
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
        const double* values = quantity.of(sample.stresses[i]);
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

  void visit_state(StateVisitor& visit) {
    for (Quantity& quantity : quantities_) quantity.peaks.visit_state(visit, quantity.name);
  }

 private:
  struct Quantity {
    const char* name;
    int count;
    const double* (*of)(const ProbeStress&);
    Peaks peaks;
  };

  const std::vector<Probe>& probes_;
  std::vector<Quantity> quantities_;
};

}  // namespace dualdyn
