#include "process/memory_check.hpp"

#include <fmt/core.h>

#include "box.hpp"

namespace dualdyn {

std::optional<std::string> memory_shortfall(const MemoryNeed& need, const Communicator& ranks,
                                            double host_memory,
                                            const std::optional<DeviceMemory>& device) {
  const auto describe = [](double needed, const char* where, double available) {
    return fmt::format("about {:.3g} GB of memory{}, but {:.3g} GB are available", needed / 1e9,
                       where, available / 1e9);
  };
  if (device) {
    // A rank that sees a single GPU may have been given its own.
    const Index sharing =
        device->devices > 1 ? divide_up(ranks.ranks_on_node(), device->devices) : 1;
    const double needed = need.model_bytes * static_cast<double>(sharing) / ranks.size();
    if (needed > device->free_bytes) return describe(needed, " on the GPU", device->free_bytes);
  }
  const double needed = (need.model_bytes + need.host_bytes) * ranks.share_of_node();
  if (needed > host_memory) return describe(needed, ranks.alone() ? "" : " on a node", host_memory);
  return std::nullopt;
}

}  // namespace dualdyn
