#pragma once

#include <optional>
#include <string>
#include <vector>

namespace dualdyn {

struct ChildResult {
  int code = 0;  ///< 128 plus the signal, if one ended it
  std::string output;
};

/// Runs a program, found as a shell would find it, and takes its standard output. Nothing if it
/// cannot be started.
std::optional<ChildResult> run_child(std::vector<std::string> arguments);

}  // namespace dualdyn
