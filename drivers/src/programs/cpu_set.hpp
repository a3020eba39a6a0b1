#pragma once

#include <vector>

namespace dualdyn {

/// The numbers of the CPUs that this process may use. With OMP_PROC_BIND that is more than those of
/// the calling thread. Empty if the system does not tell.
std::vector<int> own_cpus();

/// The threads of a rank with these CPUs, if `users[cpu]` ranks may run on each.
int fair_threads(const std::vector<int>& cpus, const std::vector<int>& users);

}  // namespace dualdyn
