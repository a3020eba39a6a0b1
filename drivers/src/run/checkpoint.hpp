#pragma once

#include <filesystem>
#include <functional>

#include "case/case_file.hpp"
#include "fields/state_visitor.hpp"
#include "formats/hdf5_file.hpp"
#include "system/system.hpp"

// docs/commands.md describes the format.

namespace dualdyn {

inline constexpr int checkpoint_version = 1;

/// Shows a visitor all the state of a run.
using StateTraversal = std::function<void(StateVisitor&)>;

/// Replaces the file only once the new one is whole and on the disk. It has whole patches, into
/// which each rank writes its own part. Any number of ranks can read it.
void write_checkpoint(const std::filesystem::path& path, const Identity& model,
                      const System& system, const StateTraversal& traverse);

class Checkpoint {
 public:
  /// Throws InputError unless it is a checkpoint of this model, in a version that can be read.
  Checkpoint(const std::filesystem::path& path, const Identity& model);

  void restore(const System& system, const StateTraversal& traverse) const;

 private:
  Hdf5File file_;
};

}  // namespace dualdyn
