#include "programs/cpu_set.hpp"

#include <algorithm>
#include <set>

#if defined(__linux__)
#include <sched.h>
#endif
#if defined(_OPENMP)
#include <omp.h>
#endif

namespace dualdyn {

std::vector<int> own_cpus() {
  std::set<int> cpus;
#if defined(__linux__)
  if (cpu_set_t bound{}; sched_getaffinity(0, sizeof bound, &bound) == 0) {
    for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
      if (CPU_ISSET(cpu, &bound)) cpus.insert(cpu);
    }
  }
#endif
#if defined(_OPENMP)
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> own(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, own.data());
    cpus.insert(own.begin(), own.end());
  }
#endif
  return {cpus.begin(), cpus.end()};
}

int fair_threads(const std::vector<int>& cpus, const std::vector<int>& users) {
  double share = 1e-9;
  for (const int cpu : cpus) share += 1.0 / users.at(cpu);
  return std::max(1, static_cast<int>(share));
}

}  // namespace dualdyn
