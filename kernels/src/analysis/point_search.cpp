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
      // A point on a joint belongs to the first of its patches, whatever point came before it.
      const bool is_settled =
          near && (last->patch == 0 ||
                   std::all_of(near->begin(), near->begin() + domain.dimension(),
                               [](double own) { return own > 1e-6 && own < 1 - 1e-6; }));
      places[i] = is_settled ? Location{*near, true, last->patch} : domain.find({positions[i]});
      if (places[i]) last = places[i];
    }
  });
  return places;
}

}  // namespace dualdyn
