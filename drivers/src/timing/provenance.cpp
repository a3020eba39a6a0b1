#include "timing/provenance.hpp"

#include <cstdlib>
#include <fstream>
#include <thread>

#include <sys/utsname.h>
#include <unistd.h>

#include "runtime/build_facts.hpp"

#include "text/text_file.hpp"

namespace dualdyn {
namespace {

std::string processor_entry(const std::string& key) {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(':');
    if (colon != std::string::npos && trimmed(line.substr(0, colon)) == key)
      return std::string(trimmed(line.substr(colon + 1)));
  }
  return "unknown";
}

}  // namespace

Report provenance() {
  utsname system{};
  uname(&system);
  const char* binding = std::getenv("OMP_PROC_BIND");
  return {{"cpu", processor_entry("model name") + " (family " + processor_entry("cpu family") +
                      ", model " + processor_entry("model") + ")"},
          {"logical_cpus", std::thread::hardware_concurrency()},
          {"memory_bytes", static_cast<Index>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE)},
          {"system", std::string(system.sysname) + " " + system.release + " " + system.machine},
          {"omp_proc_bind", binding != nullptr ? binding : "unset"},

#include "compiler.inc"

          {"simd", lane_instructions()},
          {"kokkos", kokkos_version()},
          {"backend", backend_name()},
          {
              "commit",
#include "commit.inc"
          }};
}

}  // namespace dualdyn
