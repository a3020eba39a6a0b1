#include "fields/bulk_integrals.hpp"

#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "fields/integration.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

constexpr Index points_per_slab = 250'000;

std::vector<Point> positions_on(const Space& space, const Grid& grid) {
  std::vector<Point> positions;
  positions.reserve(product(grid.size()));
  GridMap map(space.patch(), grid.geometry, whole(grid.size()));
  for_each_index(whole(grid.size()),
                 [&](const Index3& at) { positions.push_back(map(at).position); });
  return positions;
}

void add_slab(const Space& space, const Grid& grid, const BulkField& field, const std::string& key,
              const Target& target) {
  const int components = space.components();
  const std::vector<Point> positions = positions_on(space, grid);
  std::vector<double> values(positions.size() * components);
  field.at_points(positions, components, values.data());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]))
      throw InputError(key, "is not finite at " + describe(positions[i / components], 3));
  }
  integrate({{&space, grid}}, {target}, components, [&](const Site& site) {
    const double mass = site.mass();
    Quad term{};
    for (int c = 0; c < components; ++c)
      term[c] = mass * values[flatten(site.at, grid.size()) * components + c];
    return term;
  });
}

}  // namespace

HostArray<double> mass_moments(const Domain& domain, const BulkField& field,
                               const std::string& key) {
  HostArray<double> moments =
      zeros_on_host("dualdyn::integrals", domain.points(), domain.components());
  GridMaker grid_of(domain.patches().front().mass_quadrature());
  const int last = domain.dimension() - 1;
  for (const Space& space : domain.spaces()) {
    std::array<Rule, 3> rules = grid_of.rules(space);
    const Rule across = rules[last];
    const Index planes = std::max<Index>(
        1, points_per_slab * across.size() / product(rule_sizes(rules, domain.dimension())));
    for (Index first = 0; first < across.size(); first += planes) {
      const Index end = std::min(across.size(), first + planes);
      rules[last] = {{across.points.begin() + first, across.points.begin() + end},
                     {across.weights.begin() + first, across.weights.begin() + end}};
      const Grid grid(space, rules);
      if (grid.empty()) continue;
      add_slab(space, grid, field, key,
               {whole(space.size()), moments.data() + space.offset(), domain.points()});
    }
  }
  return moments;
}

HostArray<double> stored_coefficients(const Domain& domain, const BulkField& field,
                                      const std::string& key) {
  std::vector<Index> offsets{0};
  for (const Space& patch : domain.patches())
    offsets.push_back(offsets.back() + product(basis_size(patch.knots())));
  const std::vector<double>& given = field.coefficients;
  if (static_cast<Index>(given.size()) != offsets.back() * domain.components()) {
    throw InputError(
        key, message("has ", given.size(), " spline coefficients, but the mesh has ",
                     domain.components(), " components of ", offsets.back(), " control points"));
  }
  if (!std::all_of(given.begin(), given.end(), [](double own) { return std::isfinite(own); }))
    throw InputError(key, "has a coefficient that is not finite");
  HostArray<double> stored =
      zeros_on_host("dualdyn::coefficients", domain.points(), domain.components());
  for (const Space& space : domain.spaces()) {
    const Index3 size = basis_size(space.knots());
    for (int c = 0; c < domain.components(); ++c) {
      for_each_index(space.window().stored, [&](const Index3& at) {
        stored(c * domain.points() + space.field_point(at)) =
            given[c * offsets.back() + offsets[space.number()] + flatten(at, size)];
      });
    }
  }
  return stored;
}

}  // namespace dualdyn
