#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace dualdyn {

/// Something to time, once it is set up.
struct Workload {
  /// Returns the work done: DOF, flops or bytes.
  std::function<double()> run;
  std::map<std::string, double> facts;
};

struct Benchmark {
  std::string name;
  std::string unit;  ///< of the work
  std::function<Workload()> prepare;
};

std::vector<Benchmark> all_benchmarks();

}  // namespace dualdyn
