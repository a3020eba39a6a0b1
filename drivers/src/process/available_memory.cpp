#include "process/available_memory.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <string>

#include <sys/resource.h>
#include <unistd.h>

namespace dualdyn {
namespace {

/// Batch systems and containers limit memory through a control group, or through one above it.
double control_group_limit() {
  double limit = HUGE_VAL;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.rfind("0::", 0) == 0;
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    std::filesystem::path folder = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    const char* name = unified ? "memory.max" : "memory.limit_in_bytes";
    limit = std::min(limit, read_system_number(folder / name));
    for (const auto& part :
         std::filesystem::path(line.substr(line.rfind(':') + 1)).relative_path()) {
      folder /= part;
      limit = std::min(limit, read_system_number(folder / name));
    }
  }
  return limit;
}

}  // namespace

double read_system_number(const std::filesystem::path& path, const std::string& key) {
  std::ifstream file(path);
  for (std::string word; word != key && file >> word;) continue;
  double value = 0.0;
  return file >> value ? value : HUGE_VAL;
}

double available_memory() {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  double available =
      std::min({installed, 1024 * read_system_number("/proc/meminfo", "MemAvailable:"),
                control_group_limit()});
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      available = std::min(available, static_cast<double>(limit.rlim_cur));
    }
  }
  return available;
}

}  // namespace dualdyn
