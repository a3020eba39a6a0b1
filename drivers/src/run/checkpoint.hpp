#pragma once

#include <filesystem>
#include <functional>

#include "case/case_file.hpp"
#include "domain.hpp"
#include "formats/hdf5_file.hpp"
#include "stepping/state_visitor.hpp"

// docs/commands.md describes the format.

namespace dualdyn {

inline constexpr int checkpoint_version = 1;
inline constexpr const char* checkpoint_name = "checkpoint.h5";

/// Shows a visitor all the state of a run.
using StateTour = std::function<void(StateVisitor&)>;

/// Replaces the file only once the new one is whole and on the disk.
void write_checkpoint(const std::filesystem::path& path, const Identity& model,
                      const Domain& domain, const StateTour& tour);

class Checkpoint {
 public:
  /// Throws InputError unless it is a checkpoint of this model, in a version that can be read.
  Checkpoint(const std::filesystem::path& path, const Identity& model);

  void restore(const Domain& domain, const StateTour& tour) const;

 private:
  Hdf5File file_;
};

}  // namespace dualdyn
