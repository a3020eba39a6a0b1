#pragma once

#include <string>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/time_stepping.hpp>

namespace dualdyn {

/// What set-up finds out about a model.
struct Properties {
  int components = 0;
  Index dofs = 0;       ///< the length of a field
  Index free_dofs = 0;  ///< those that no support holds
  double mass = 0.0;
  double omega_max = 0.0;  ///< the highest angular frequency, estimated from below
  double critical_step = 0.0;
  std::string kernel;     ///< the one chosen for the internal force
  std::string precision;  ///< and its precision
  std::vector<std::string> warnings;
};

/// An estimate of the most memory that a Solver holds at any time, found without allocating it.
double memory_bytes(const Model& model, const TimeStepping& stepping = {});

}  // namespace dualdyn
