#include "process/memory_check.hpp"

#include <vector>

#include <fmt/core.h>

namespace dualdyn {
namespace {

/// The ranks of this node that use the same GPU, with this one.
int ranks_on_device(const Communicator& ranks, const std::optional<DeviceMemory>& device) {
  if (ranks.alone() || ranks.largest(device ? 1 : 0) == 0.0) return 1;
  constexpr std::size_t bins = 262'139;  // so many that two GPUs of a node hardly share one
  std::vector<int> users(bins);
  const std::size_t own = device ? device->identity % bins : 0;
  users[own] = 1;
  ranks.sum_on_node(users);
  return users[own];
}

}  // namespace

std::optional<std::string> memory_shortfall(const MemoryNeed& need, const Communicator& ranks,
                                            double host_memory,
                                            const std::optional<DeviceMemory>& device) {
  const auto describe = [](double needed, const char* where, double available) {
    return fmt::format("about {:.3g} GB of memory{}, but {:.3g} GB are available", needed / 1e9,
                       where, available / 1e9);
  };
  const int sharing = ranks_on_device(ranks, device);
  if (device) {
    const double needed = need.model_bytes * sharing / ranks.size();
    if (needed > device->free_bytes) return describe(needed, " on the GPU", device->free_bytes);
  }
  const double needed = (need.model_bytes + need.host_bytes) * ranks.share_of_node();
  if (needed > host_memory) return describe(needed, ranks.alone() ? "" : " on a node", host_memory);
  return std::nullopt;
}

}  // namespace dualdyn
