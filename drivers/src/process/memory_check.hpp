#pragma once

#include <optional>
#include <string>

#include "process/available_memory.hpp"
#include "runtime/build_facts.hpp"
#include "runtime/communicator.hpp"

namespace dualdyn {

/// What a model and its output need, on all ranks together.
struct MemoryNeed {
  double model_bytes;  ///< on a GPU, and while it is set up on the host too
  double host_bytes = 0.0;
};

/// Such as "about 9 GB of memory, but 8 GB are available"; nothing if this rank's node and its GPU
/// have room. All ranks must call it.
std::optional<std::string> memory_shortfall(
    const MemoryNeed& need, const Communicator& ranks, double host_memory = available_memory(),
    const std::optional<DeviceMemory>& device = device_memory());

}  // namespace dualdyn
