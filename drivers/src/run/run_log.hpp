#pragma once

#include <deque>
#include <filesystem>
#include <string>
#include <vector>

#include <dualdyn/time_stepping.hpp>

#include "case/case_file.hpp"
#include "output/report.hpp"
#include "run/ground_track.hpp"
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

  const GroundTrack& ground() const { return ground_; }

  void observe(const Sample& sample, bool last = false);
  void flush();
  void add_to(Report& report) const;
  void visit_state(StateVisitor& visit);

 private:
  enum { probe_table, energy_table, reaction_table };

  /// Of several vectors, component by component.
  struct Peaks {
    explicit Peaks(std::size_t count) : peak(count), time(count), last(count) {}

    void observe(std::size_t first, const Point& values, int components, double now);
    Report report(std::size_t first, int components) const;
    void visit_state(StateVisitor& visit, const std::string& name);

    std::vector<double> peak;
    std::vector<double> time;
    std::vector<double> last;
  };

  void list(const Motion& motion);

  const Case& input_;
  int components_;
  GroundTrack ground_;
  double largest_strain_energy_ = 0.0;
  std::deque<TimeTable> tables_;
  Peaks displacements_;
  Peaks absolute_displacements_;
  Peaks absolute_accelerations_;
  Peaks reactions_;
};

}  // namespace dualdyn
