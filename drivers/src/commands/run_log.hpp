#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <dualdyn/time_stepping.hpp>

#include "commands/command.hpp"
#include "text/output_file.hpp"

namespace dualdyn {

/// Keeps the probes' peaks, and writes probes.csv and energy.csv.
class RunLog {
 public:
  RunLog(const std::filesystem::path& folder, const std::vector<Probe>& probes, int components,
         Index probe_steps);

  /// Only stores numbers, so that writing stays out of the stepping time.
  void observe(const Sample& sample, bool last = false);

  void flush();
  Report probe_report() const;

 private:
  struct Table {
    Table(const std::filesystem::path& path, const std::vector<std::string>& names);
    void flush();

    OutputFile file;
    std::size_t columns;
    std::vector<double> pending;
  };

  struct Track {
    std::string name;
    Point peak{};
    Point peak_time{};
    Point last{};
  };

  int components_;
  Index probe_steps_;
  std::vector<Track> tracks_;
  Table probes_;
  Table energies_;
};

}  // namespace dualdyn
