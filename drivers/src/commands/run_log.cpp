#include "commands/run_log.hpp"

#include <cmath>
#include <iterator>

#include <fmt/format.h>

namespace dualdyn {
namespace {

std::vector<std::string> probe_columns(const std::vector<Probe>& probes, int components) {
  std::vector<std::string> names{"time"};
  for (const Probe& probe : probes) {
    for (const char quantity : {'u', 'v', 'a'}) {
      for (int c = 0; c < components; ++c) {
        names.push_back(
            csv_text(probe.name + '.' + quantity + std::string(components > 1 ? 1 : 0, "xyz"[c])));
      }
    }
  }
  return names;
}

}  // namespace

RunLog::Table::Table(const std::filesystem::path& path, const std::vector<std::string>& names)
    : file(path), columns(names.size()) {
  file.write(fmt::format("{}\n", fmt::join(names, ",")));
}

void RunLog::Table::flush() {
  fmt::memory_buffer text;
  for (std::size_t i = 0; i < pending.size(); ++i) {
    // A time is a product, whose last digit is noise.
    if (i % columns == 0) {
      fmt::format_to(std::back_inserter(text), "{:.15g}", pending[i]);
    } else {
      fmt::format_to(std::back_inserter(text), ",{}", pending[i]);
    }
    if ((i + 1) % columns == 0) text.push_back('\n');
  }
  pending.clear();
  file.write({text.data(), text.size()});
}

RunLog::RunLog(const std::filesystem::path& folder, const std::vector<Probe>& probes,
               int components, Index probe_steps)
    : components_(components),
      probe_steps_(probe_steps),
      probes_(folder / "probes.csv", probe_columns(probes, components)),
      energies_(folder / "energy.csv",
                {"time", "kinetic", "strain", "work", "dissipated", "drift"}) {
  for (const Probe& probe : probes) tracks_.push_back({probe.name});
}

void RunLog::observe(const Sample& sample, bool last) {
  const bool listed = !tracks_.empty() && (last || sample.step % probe_steps_ == 0);
  if (listed) probes_.pending.push_back(sample.time);
  for (std::size_t probe = 0; probe < tracks_.size(); ++probe) {
    const Motion& motion = sample.probes[probe];
    Track& track = tracks_[probe];
    track.last = motion.displacement;
    for (int c = 0; c < components_; ++c) {
      if (std::abs(track.last[c]) <= std::abs(track.peak[c])) continue;
      track.peak[c] = track.last[c];
      track.peak_time[c] = sample.time;
    }
    if (!listed) continue;
    for (const Point* values : {&motion.displacement, &motion.velocity, &motion.acceleration}) {
      probes_.pending.insert(probes_.pending.end(), values->begin(), values->begin() + components_);
    }
  }
  if (const auto& energy = sample.energy) {
    energies_.pending.insert(energies_.pending.end(),
                             {sample.time, energy->kinetic, energy->strain, energy->work,
                              energy->dissipated, energy->drift});
  }
}

void RunLog::flush() {
  probes_.flush();
  energies_.flush();
}

Report RunLog::probe_report() const {
  const auto list = [&](const Point& point) {
    return std::vector(point.begin(), point.begin() + components_);
  };
  Report report = Report::object();
  for (const Track& track : tracks_) {
    report[track.name] = {{"peak", list(track.peak)},
                          {"peak_time", list(track.peak_time)},
                          {"final", list(track.last)}};
  }
  return report;
}

}  // namespace dualdyn
