#pragma once

#include <string>
#include <vector>

#include <dualdyn/model.hpp>
#include <dualdyn/time_stepping.hpp>

namespace dualdyn {

/// What set-up finds out about a model.
struct Properties {
  int components = 0;
  Index dofs = 0;        ///< the unknowns; one that patches share counts once
  Index free_dofs = 0;   ///< those that no support holds
  Index field_size = 0;  ///< the length of a Field
  double mass = 0.0;
  double omega_max = 0.0;      ///< the highest angular frequency at rest, estimated from below
  double critical_step = 0.0;  ///< at rest, with all damping counted
  bool symmetric = true;       ///< whether the inverse mass is
  std::string kernel;          ///< "tile", "kronecker", "team" or "reference"
  std::string force_path;      ///< the same, but "tile" or "kronecker" for "team"
  Precision precision = Precision::double_precision;  ///< of the internal force
  std::vector<std::string> warnings;
  /// Where a wave crosses an element soonest, which sets the critical step.
  int step_patch = 0;
  Point step_position{};
  /// In Hz: the highest at which the mesh carries the slowest body wave within 0.1 % of its speed.
  /// 0 with a law of your own, whose speeds are not known.
  double resolved_frequency = 0.0;
};

/// An estimate of the most memory that a Solver holds at any time, found without allocating it.
double memory_bytes(const Model& model, const TimeStepping& stepping = {});

}  // namespace dualdyn
