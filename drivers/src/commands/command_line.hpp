#pragma once

#include <memory>
#include <ostream>
#include <string>
#include <vector>

#include "runtime/communicator.hpp"

namespace dualdyn {

/// The whole program, without its name among the arguments. Returns the exit code: 0 done, 2 bad
/// input, 3 numerical failure, 4 out of memory or cannot write. Starts Kokkos unless it is running.
int command_line(
    const std::vector<std::string>& arguments, std::ostream& out, std::ostream& log,
    bool log_is_terminal = false,
    const std::shared_ptr<const Communicator>& ranks = std::make_shared<Communicator>());

}  // namespace dualdyn
