#include "fields/integrals.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <optional>
#include <utility>

#include "fields/grid_parts.hpp"

namespace dualdyn {
namespace {

/// What an integrand is given.
struct Site {
  std::size_t grid;
  const Space& space;
  const MaterialField& material;
  const MappedPoint& point;
  double uniform_inertia;  ///< or 0 if it varies

  double mass() const {
    return space.volume_factor(point) *
           (uniform_inertia != 0.0 ? uniform_inertia : material.inertia(point.position));
  }

  /// factor times the user's field.
  Quad field(const VectorFunction& function, double factor, const std::string& key) const {
    return evaluate_field(function, factor, point.position, space.dimension(), key);
  }
};

/// Where the integrals of a grid go: the values on a box of control points, for each component.
struct Target {
  Box box;
  double* values;
  Index pitch;
};

/// Adds Σ weight · integrand · R over each grid to its target. `integrand` maps a Site to a Quad,
/// measure included. Each task calls its own copy.
template <class Integrand>
void integrate(const std::vector<PatchGrid>& grids, const std::vector<Target>& targets,
               int components, const Integrand& integrand) {
  const auto add_part = [&](const GridPart& part) {
    const Space& space = *grids[part.grid].space;
    const Grid& grid = grids[part.grid].grid;
    const Target& target = targets[part.grid];
    const Integrand own = integrand;
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): each thread calls its own copy
    const MaterialField material = space.material();
    const double inertia = material.uniform_inertia() ? material.inertia({}) : 0.0;
    GridMap map(space.patch(), grid.geometry, part.points);
    const std::vector<Quad> sums =
        sum_against_basis(grid.basis, part.points, [&](const Index3& at) {
          const MappedPoint mapped = map.operator()<true>(at);
          Quad term{};
          add_scaled(term, grid.weight(at) * space.test_factor(mapped.weight) / mapped.weight,
                     own(Site{part.grid, space, material, mapped, inertia}));
          return term;
        });
    const Quad* sum = sums.data();
    for_each_index(support(grid.basis, part.points), [&](const Index3& at) {
      const double weight = space.weight(flatten(at, space.size()));
      for (int c = 0; c < components; ++c)
        target.values[c * target.pitch + target.box.offset(at)] += weight * (*sum)[c];
      ++sum;
    });
  };
  std::array<std::vector<GridPart>, 8> by_colour;
  for (const GridPart& part : cut_grids(grids)) by_colour[part.colour].push_back(part);
  for (const std::vector<GridPart>& parts : by_colour) {
    for_each_host_task("dualdyn::integrate", static_cast<Index>(parts.size()),
                       [&](Index task, int) { add_part(parts[task]); });
  }
}

/// Over the patches whose entry in `skipped`, if it has any, is zero. By default with the rule of
/// the masses.
template <class Integrand>
HostArray<double> over_body(const Domain& domain, int components, const Integrand& integrand,
                            const std::vector<double>& skipped = {},
                            std::optional<Quadrature> quadrature = {}) {
  HostArray<double> values = zeros_on_host("dualdyn::integrals", domain.points(), components);
  GridMaker grid_of(quadrature.value_or(domain.patches().front().mass_quadrature()));
  std::vector<PatchGrid> grids;
  std::vector<Target> targets;
  for (const Space& space : domain.spaces()) {
    if (!skipped.empty() && skipped[space.number()] != 0.0) continue;
    grids.push_back({&space, grid_of(space)});
    targets.push_back({whole(space.size()), values.data() + space.offset(), domain.points()});
  }
  integrate(grids, targets, components, integrand);
  return values;
}

template <class Integrand>
SparseVector over_grids(const std::vector<PatchGrid>& grids, int components,
                        const Integrand& integrand) {
  std::vector<std::vector<double>> values(grids.size());
  std::vector<Target> targets;
  for (std::size_t i = 0; i < grids.size(); ++i) {
    const Grid& grid = grids[i].grid;
    const Box box = grid.empty() ? whole({0, 0, 0}) : support(grid.basis, whole(grid.size()));
    values[i].resize(box.count() * components);
    targets.push_back({box, values[i].data(), box.count()});
  }
  integrate(grids, targets, components, integrand);
  std::vector<std::pair<Index, double>> terms;
  for (std::size_t i = 0; i < grids.size(); ++i) {
    const Space& space = *grids[i].space;
    const Target& target = targets[i];
    for_each_index(target.box, [&](const Index3& at) {
      Quad own{};
      for (int c = 0; c < components; ++c)
        own[c] = target.values[c * target.pitch + target.box.offset(at)];
      for (int c = 0; c < components && own != Quad{}; ++c)
        terms.emplace_back(space.entry(c, flatten(at, space.size())), own[c]);
    });
  }
  std::sort(terms.begin(), terms.end());
  SparseVector sparse;
  for (const auto& [entry, value] : terms) {
    if (sparse.entries.empty() || sparse.entries.back() != entry) {
      sparse.entries.push_back(entry);
      sparse.values.push_back(0.0);
    }
    sparse.values.back() += value;
  }
  return sparse;
}

/// Those of this rank's patches.
std::vector<Side> own_sides(const Domain& domain, const std::vector<Side>& sides) {
  std::vector<Side> own;
  std::copy_if(sides.begin(), sides.end(), std::back_inserter(own),
               [&](const Side& side) { return domain.space_of(side.patch) != nullptr; });
  return own;
}

std::vector<PatchGrid> side_grids(const Domain& domain, const std::vector<Side>& sides) {
  std::vector<PatchGrid> grids;
  for (const Side& side : sides) {
    const Space* space = domain.space_of(side.patch);
    grids.push_back({space, side_grid(*space, side)});
  }
  return grids;
}

std::vector<PatchGrid> point_grids(const Domain& domain, const Location& place) {
  const Space* space = domain.space_of(place.patch);
  if (space == nullptr) return {};
  return {{space, point_grid(*space, place.coordinates)}};
}

/// By the rule of the masses.
void set_spline_integrals(const Space& space, const Box& box, double factor, double* field) {
  BasisIntegrals integral(space.knots());
  for (int d = 0; d < space.dimension() && space.mass_quadrature() == Quadrature::lean; ++d)
    integral.use_rule(d, space.knots()[d], space.rule(d, Quadrature::lean));
  for_each_index(box,
                 [&](const Index3& at) { field[space.field_point(at)] = factor * integral(at); });
}

}  // namespace

HostArray<double> row_sum_masses(const Domain& domain, const std::vector<double>& uniform_inertia) {
  HostArray<double> masses = over_body(
      domain, 1, [](const Site& site) { return Quad{site.mass()}; }, uniform_inertia);
  for (const Space& space : domain.spaces()) {
    const double inertia = uniform_inertia[space.number()];
    if (inertia != 0.0) set_spline_integrals(space, space.window().owned, inertia, masses.data());
  }
  return masses;
}

HostArray<double> spline_integrals(const Domain& domain) {
  HostArray<double> integrals = zeros_on_host("dualdyn::spline_integrals", domain.points(), 1);
  for (const Space& space : domain.spaces())
    set_spline_integrals(space, space.window().stored, 1.0, integrals.data());
  return integrals;
}

double mass_under_weighted_tests(const Domain& domain) {
  const HostArray<double> masses = over_body(domain, 1, [](const Site& site) {
    return Quad{site.mass() / site.space.test_factor(site.point.weight)};
  });
  return std::accumulate(masses.data(), masses.data() + masses.size(), 0.0);
}

HostArray<double> mass_moments(const Domain& domain, const VectorFunction& field,
                               const std::string& key) {
  return over_body(domain, domain.components(),
                   [&key, field](const Site& site) { return site.field(field, site.mass(), key); });
}

HostArray<double> body_forces(const Domain& domain, const Load& load,
                              const std::string& value_key) {
  // A constant load, such as a weight, has the rule of the masses, so that it moves a free body
  // rigidly. The lean rule is too sparse for one that may vary within an element.
  const auto is_constant = [](const Function& function) { return function.constant().has_value(); };
  std::optional<Quadrature> quadrature;
  if (domain.patches().front().mass_quadrature() == Quadrature::lean &&
      !std::all_of(load.value.begin(), load.value.end(), is_constant))
    quadrature = Quadrature::reduced;
  return over_body(
      domain, domain.components(),
      [&value_key, value = load.value](const Site& site) {
        const double volume =
            site.space.volume_factor(site.point) * site.material.area(site.point.position);
        return site.field(value, volume, value_key);
      },
      {}, quadrature);
}

SparseVector local_forces(const Domain& domain, const Load& load, const std::string& key,
                          const std::string& value_key) {
  if (load.kind == LoadKind::force) {
    return over_grids(point_grids(domain, domain.locate(load.location, key)), domain.components(),
                      [&](const Site& site) { return site.field(load.value, 1.0, value_key); });
  }
  const std::vector<Side> sides = own_sides(domain, load.sides);
  return over_grids(
      side_grids(domain, sides), domain.components(), [&, value = load.value](const Site& site) {
        // A row of the adjugate is the area element of a side times its normal, up to this sign.
        const Side& side = sides[site.grid];
        const double inward = side.upper ? -site.space.orientation() : site.space.orientation();
        const Point& normal = site.point.adjugate[side.direction];
        const Quad given = site.field(value, site.material.area(site.point.position), value_key);
        Quad force{};
        for (int c = 0; c < 3; ++c) {
          force[c] = load.kind == LoadKind::pressure ? inward * given[0] * normal[c]
                                                     : given[c] * norm(normal);
        }
        return force;
      });
}

std::vector<Matrix3> side_impedances(const Space& part, const Side& side) {
  // On a layer along the side that has all elements of the functions of the part's own.
  const Windows windows = part.windows();
  Box layer = part.window().elements;
  for (int d = 0; d < part.dimension(); ++d) {
    layer.begin[d] -= part.knots()[d].degree();
    layer.end[d] += part.knots()[d].degree();
  }
  const Space space =
      part.within(windows(intersection(layer, side_box(windows.all_elements().end, side))));
  const Grid grid = side_grid(space, side);
  const Box reached = support(grid.basis, whole(grid.size()));
  const Box box = part.stored_on(side);
  std::vector<Matrix3> impedances(box.count());
  for (int row = 0; row < space.components(); ++row) {
    std::vector<double> values(3 * reached.count());
    integrate({{&space, grid}}, {{reached, values.data(), reached.count()}}, space.components(),
              [&](const Site& site) {
                const Point& position = site.point.position;
                const Point& normal = site.point.adjugate[side.direction];
                const double area = norm(normal);
                const Moduli moduli = site.material.moduli(position);
                const double inertia =
                    site.material.inertia(position) * site.material.area(position);
                const double across = std::sqrt(inertia * moduli.shear);
                const bool scalar = space.components() == 1 && site.material.linear();
                const double along =
                    scalar ? across : std::sqrt(inertia * (moduli.lame + 2 * moduli.shear));
                Quad entries{};
                for (int c = 0; c < 3 && area > 0.0; ++c)
                  entries[c] = (c == row ? across * area : 0.0) +
                               (along - across) * normal[row] * normal[c] / area;
                return entries;
              });
    const Box local = box.from(space.window().stored.begin);
    for_each_index(intersection(local, reached), [&](const Index3& at) {
      for (int c = 0; c < 3; ++c)
        impedances[local.offset(at)][row][c] = values[c * reached.count() + reached.offset(at)];
    });
  }
  return impedances;
}

SparseVector shape_values(const Domain& domain, const Location& place) {
  return over_grids(point_grids(domain, place), 1, [](const Site& site) {
    return Quad{1 / site.space.test_factor(site.point.weight)};
  });
}

}  // namespace dualdyn
