#include "api/embedding.hpp"

#include <functional>

#include "message.hpp"
#include "refinement.hpp"

namespace dualdyn {

Execution execution_of(const Placement& placement) {
  provide_kokkos();
  Execution execution;
  if (placement.space) execution.space = *placement.space;
  execution.ranks =
      placement.communicator
          ? std::make_shared<Communicator>(make_mpi_transport(*placement.communicator))
          : std::make_shared<Communicator>();
  return execution;
}

void check_fields(Index size, std::initializer_list<std::pair<const char*, ConstField>> fields) {
  for (const auto* own = fields.begin(); own != fields.end(); ++own) {
    const auto& [name, field] = *own;
    if (static_cast<Index>(field.size()) != size)
      throw InputError(message(name, " has ", field.size(), " entries, but must have ", size));
    if (field.data() == nullptr) throw InputError(message(name, " is a null pointer"));
    for (const auto* other = fields.begin(); other != own; ++other) {
      const std::less<const double*> before;
      if (before(field.data(), other->second.data() + size) &&
          before(other->second.data(), field.data() + size))
        throw InputError(message(other->first, " and ", name, " overlap; give separate arrays"));
    }
  }
}

std::vector<Block> blocks_of(const Domain& domain) {
  std::vector<Block> blocks;
  for (const Space& space : domain.spaces()) {
    const Window& window = space.window();
    ControlNet net = refine_net(space.patch(), space.knots(), window.stored);
    blocks.push_back({space.number(), space.offset(), space.knots(), window.stored.begin,
                      window.stored.end, window.owned.begin, window.owned.end,
                      std::move(net.points), std::move(net.weights)});
  }
  return blocks;
}

}  // namespace dualdyn
