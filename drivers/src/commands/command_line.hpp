#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace dualdyn {

/// The whole program, without its name among the arguments. Returns the exit code: 0 done, 2 bad
/// input, 3 numerical failure, 4 out of memory or cannot write. Starts Kokkos unless it is running.
int command_line(std::vector<std::string> arguments, std::ostream& out, std::ostream& log,
                 bool log_is_terminal = false);

}  // namespace dualdyn
