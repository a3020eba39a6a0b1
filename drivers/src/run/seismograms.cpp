#include "run/seismograms.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <fstream>
#include <set>

#include <fmt/core.h>

#include "formats/sac_file.hpp"
#include "material.hpp"
#include "output/output_folder.hpp"
#include "run/resampling.hpp"
#include "text/numbers.hpp"
#include "text/output_file.hpp"
#include "text/text_file.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// The times of probes.csv, and some of its other columns.
struct ProbeColumns {
  std::vector<double> times;
  std::vector<std::vector<float>> values;
};

ProbeColumns read_columns(const std::filesystem::path& path,
                          const std::vector<std::size_t>& wanted) {
  ProbeColumns columns{{}, std::vector<std::vector<float>>(wanted.size())};
  std::ifstream file(path);
  // A name in the heading may hold line ends, but only between quotes.
  bool in_quotes = false;
  for (char letter = 0; file.get(letter) && (in_quotes || letter != '\n');)
    in_quotes = in_quotes != (letter == '"');
  for (std::string line; std::getline(file, line);) {
    const std::vector<std::string_view> fields = words(line, ",");
    const auto number = [&](std::size_t column) {
      const std::optional<double> found =
          column < fields.size() ? parse_number(fields[column]) : std::nullopt;
      if (!found) throw ResourceError("cannot read back " + path.string() + " for the seismograms");
      return *found;
    };
    columns.times.push_back(number(0));
    for (std::size_t i = 0; i < wanted.size(); ++i)
      columns.values[i].push_back(static_cast<float>(number(wanted[i])));
  }
  return columns;
}

/// The probes' names in plain letters. One that is longer than `most`, or that is not the only one
/// of its spelling, gets the probe's number at its end.
std::vector<std::string> plain_names(const std::vector<Probe>& probes, std::size_t most) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const Probe& probe : probes) {
    std::string name = probe.name;
    std::replace_if(
        name.begin(), name.end(),
        [](unsigned char c) { return c > 127 || (std::isalnum(c) == 0 && c != '-'); }, '_');
    if (name.size() > most || !taken.insert(lower_case(name)).second) {
      const std::string number = fmt::format("+{}", names.size());
      name.resize(std::min(name.size(), most - std::min(most, number.size())));
      name += number;
    }
    names.push_back(name);
  }
  return names;
}

}  // namespace

void write_seismograms(const std::filesystem::path& folder, const Case& input, double interval) {
  const Model& model = input.model;
  const auto components = static_cast<std::size_t>(component_count(model));
  struct Channel {
    std::size_t probe;
    std::string name;
  };
  std::vector<Channel> channels;
  std::vector<std::size_t> wanted;
  // A seismometer moves with the ground, and the absolute columns follow the relative ones.
  const std::size_t skipped = model.ground_motions.empty() ? 0 : model.probes.size();
  for (std::size_t probe = 0; probe < model.probes.size(); ++probe) {
    for (const char quantity : input.output.seismograms) {
      for (std::size_t c = 0; c < components; ++c) {
        channels.push_back({probe, quantity + std::string(components > 1 ? 1 : 0, "xyz"[c])});
        wanted.push_back(
            1 + ((skipped + probe) * 3 + std::string_view("uva").find(quantity)) * components + c);
      }
    }
  }
  const ProbeColumns columns = read_columns(folder / "probes.csv", wanted);
  if (columns.times.empty()) return;
  // Readers round the interval, so it gets two digits.
  const double unit = std::pow(10.0, std::floor(std::log10(interval) + 1e-9) - 1);
  interval = unit * std::floor(interval / unit + 1e-6);
  const double begin =
      std::min(interval * std::ceil(columns.times.front() / interval - 1e-6), columns.times.back());
  const Resampling resampled(columns.times, begin, interval);
  const std::vector<std::string> files = plain_names(model.probes, 100);
  const std::vector<std::string> stations = plain_names(model.probes, 8);
  std::filesystem::create_directories(folder / seismogram_folder);
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const auto& [probe, name] = channels[i];
    std::string code = name;
    for (char& letter : code) letter = static_cast<char>(std::toupper(letter));
    replace_file(folder / seismogram_folder / (files[probe] + "." + name + ".sac"),
                 sac_bytes({stations[probe], code, position_of(model.probes[probe].location, model),
                            begin, interval, resampled(columns.values[i])}));
  }
}

}  // namespace dualdyn
