#pragma once

#include "cases/trial.hpp"
#include "support/surfaces.hpp"

namespace dualdyn::test {

/// A workspace whose cases have these surfaces, in the file shell.txt.
struct ShellTrial : Trial {
  explicit ShellTrial(const std::vector<Patch>& surfaces) {
    write("shell.txt", geopdes_file(surfaces));
  }
};

/// An entry of one of a probe's tensors at the end: xx, yy, zz, xy, yz or xz.
inline double final_entry(const Json& summary, const std::string& probe, const std::string& tensor,
                          int entry) {
  return summary.at("probes").at(probe).at(tensor).at("final").at(entry);
}

}  // namespace dualdyn::test
