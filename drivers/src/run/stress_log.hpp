#pragma once

#include <string>
#include <vector>

#include "run/peaks.hpp"
#include "run/stress_quantities.hpp"
#include "run/time_table.hpp"

namespace dualdyn {

/// The stresses at the probes, for their table and the summary. The model must outlive it.
class StressLog {
 public:
  /// It stays empty unless the samples have stresses.
  StressLog(const Model& model, bool has_stresses) : probes_(model.probes) {
    if (!has_stresses) return;
    for (const StressQuantity& quantity : stress_quantities(model))
      quantities_.push_back({quantity, Peaks(probes_.size() * quantity.count)});
  }

  /// The numbers of a row.
  std::size_t size() const {
    std::size_t count = 0;
    for (const Quantity& quantity : quantities_) count += quantity.count * probes_.size();
    return count;
  }

  void add_columns(std::vector<std::string>& columns) const {
    for (const Probe& probe : probes_) {
      for (const Quantity& quantity : quantities_) {
        for (int k = 0; k < quantity.count; ++k)
          columns.push_back(probe.name + '.' + quantity.name + quantity.suffix(k));
      }
    }
  }

  /// Adds to the row of the table, unless that is null.
  void observe(const Sample& sample, TimeTable* table) {
    for (std::size_t i = 0; i < sample.stresses.size(); ++i) {
      for (Quantity& quantity : quantities_) {
        const double* values = quantity.of(sample, i);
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
  struct Quantity : StressQuantity {
    Peaks peaks;
  };

  const std::vector<Probe>& probes_;
  std::vector<Quantity> quantities_;
};

}  // namespace dualdyn
