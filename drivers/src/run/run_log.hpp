#pragma once

#include <deque>
#include <filesystem>
#include <string>
#include <vector>

#include <dualdyn/time_stepping.hpp>

#include "case/case_file.hpp"
#include "output/report.hpp"
#include "run/ground_track.hpp"
#include "run/peaks.hpp"
#include "run/stress_log.hpp"
#include "run/time_table.hpp"

namespace dualdyn {

/// Keeps the peaks of the probes and the reactions, and writes the tables of a run.
class RunLog {
 public:
  /// Touches no file yet. The case must outlive it.
  RunLog(const std::filesystem::path& folder, const Case& input, double first_step);

  std::deque<TimeTable>& tables() { return tables_; }
  /// What the tables grow by, roughly.
  double bytes_per_step() const;

  /// Since the start or the restart.
  double largest_strain_energy() const { return largest_strain_energy_; }

  double largest_penetration() const { return largest_penetration_; }
  const GroundTrack& ground() const { return ground_; }

  void observe(const Sample& sample, bool last = false);
  void flush();
  void add_to(Report& report) const;
  void visit_state(StateVisitor& visit);

 private:
  enum { probe_table, energy_table, reaction_table };

  void list(const Motion& motion);

  const Case& input_;
  int components_;
  GroundTrack ground_;
  double largest_strain_energy_ = 0.0;
  double largest_penetration_ = 0.0;
  Energy last_energy_;
  std::deque<TimeTable> tables_;
  Peaks displacements_;
  Peaks absolute_displacements_;
  Peaks absolute_accelerations_;
  std::vector<std::string> reaction_names_;
  Peaks reactions_;
  std::vector<std::size_t> turned_;  // the reactions whose moments are wanted and known
  int moment_axes_;
  Peaks moments_;
  StressLog stresses_;
};

}  // namespace dualdyn
