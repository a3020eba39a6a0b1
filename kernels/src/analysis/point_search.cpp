#include "analysis/point_search.hpp"

#include <algorithm>

#include "runtime/parallel.hpp"

namespace dualdyn {

std::vector<std::optional<Location>> find_all(const Domain& domain,
                                              const std::vector<Point>& positions) {
  constexpr Index per_task = 256;
  const auto count = static_cast<Index>(positions.size());
  std::vector<double> sizes;
  for (const Space& space : domain.patches())
    sizes.push_back(Extent(space.patch().control_points()).diagonal());
  std::vector<std::optional<Location>> places(count);
  for_each_host_task("dualdyn::find_points", divide_up(count, per_task), [&](Index task, int) {
    std::optional<Location> last;
    for (Index i = task * per_task; i < std::min(count, (task + 1) * per_task); ++i) {
      const std::optional<Point> near =
          last ? locate_from(domain.patches()[last->patch].patch(), positions[i], last->coordinates,
                             1e-13 * sizes[last->patch])
               : std::nullopt;
      places[i] = near ? Location{*near, true, last->patch} : domain.find({positions[i]});
      if (places[i]) last = places[i];
    }
  });
  return places;
}

}  // namespace dualdyn
