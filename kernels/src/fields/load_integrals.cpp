#include "fields/load_integrals.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "fields/integration.hpp"
#include "point_gradients.hpp"
#include "row_map.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// The patches or the sides on which a field acts, as far as this rank has them.
struct LoadedRegions {
  std::vector<const Space*> spaces;
  std::vector<Side> sides;  ///< empty for the body
  std::vector<std::optional<Cell>> active;
  RoughParts rough;
  bool smooth = true;  ///< on all ranks
};

/// Every rank surveys all of them, so that the cuts do not depend on the ranks.
LoadedRegions find_regions(const Domain& domain, const std::vector<Side>& sides,
                           const VectorFunction& field, Roughness sought, bool moves = false) {
  LoadedRegions regions;
  regions.rough.field = field;
  Index rough = 0;
  for (const ElementSurvey& survey : survey_regions(domain.patches(), sides, field, sought)) {
    rough += static_cast<Index>(survey.rough.size());
    const Space* space = domain.space_of(survey.patch->number());
    if (space == nullptr) continue;
    for (const Cell& cell : survey.rough)
      regions.rough.elements.push_back({regions.spaces.size(), cell});
    regions.spaces.push_back(space);
    regions.active.push_back(survey.active);
    if (survey.side) regions.sides.push_back(*survey.side);
  }
  regions.rough.effort.most_cuts = cuts_of_element(moves, rough);
  // A kink or a peak in an initial field is worth cutting only if the Gauss points are far off.
  regions.rough.effort.tolerance = sought == Roughness::gross ? 3e-3 : 1e-6;
  regions.smooth = rough == 0;
  return regions;
}

auto per_mass(const VectorFunction& field, const std::string& key) {
  return [&key, field](const Site& site) { return site.field(field, site.mass(), key); };
}

auto per_volume(const VectorFunction& value, const std::string& key) {
  return [&key, value](const Site& site) {
    const double volume =
        site.space.volume_factor(site.point) * site.material.area(site.point.position);
    return site.field(value, volume, key);
  };
}

/// The loads on the edge of a shell are per length.
double loaded_section(const MaterialField& material, const MappedPoint& point) {
  return material.is_shell() ? 1.0 : material.area(point.position);
}

auto per_area(const VectorFunction& value, LoadKind kind, const std::vector<Side>& sides,
              const std::string& key) {
  return [&key, &sides, value, kind](const Site& site) {
    // A row of the adjugate is the area element of a side times its normal, up to this sign.
    const Side& side = sides[site.grid];
    const double inward = inward_sign(site.space, side);
    const Point& normal = site.point.adjugate[side.direction];
    const Quad given = site.field(value, loaded_section(site.material, site.point), key);
    Quad force{};
    for (int c = 0; c < 3; ++c) {
      force[c] =
          kind == LoadKind::pressure ? inward * given[0] * normal[c] : given[c] * norm(normal);
    }
    return force;
  };
}

SparseVector point_forces(const Domain& domain, const Location& place, const VectorFunction& value,
                          const std::string& key) {
  return over_grids(point_grids(domain, place), domain.components(),
                    [&](const Site& site) { return site.field(value, 1.0, key); });
}

/// The work of a moment tensor M is M : ∇u.
SparseVector moment_forces(const Domain& domain, const Load& load, const std::string& key,
                           const std::string& value_key) {
  const int dimension = domain.dimension();
  const Location place = domain.locate(load.location, key);
  const Point position = domain.patches()[place.patch].patch().position(place.coordinates);
  const std::vector<GradientTerm> terms = gradient_at(domain, load.location, key);
  std::map<Index, double> sums;
  for (int c = 0; c < domain.components(); ++c) {
    const auto begin = load.value.begin() + static_cast<Index>(c) * dimension;
    const Quad row = evaluate_field(VectorFunction(begin, begin + dimension), 1.0, position,
                                    dimension, value_key);
    for (const GradientTerm& term : terms)
      sums[c * domain.points() + term.point] += dot({row[0], row[1], row[2]}, term.factor);
  }
  SparseVector forces;
  for (const auto& [entry, value] : sums) {
    forces.entries.push_back(entry);
    forces.values.push_back(value);
  }
  return forces;
}

SparseVector moving_point_forces(const Domain& domain, const Load& load, double time,
                                 const VectorFunction& value, const std::string& key) {
  const Location given = load.path ? Location{load.path(time)} : load.location;
  if (!std::isfinite(norm(given.coordinates)))
    throw InputError(key, message("its point is not finite at t = ", time));
  const std::optional<Location> place = load.path ? domain.find(given) : domain.locate(given, key);
  return place ? point_forces(domain, *place, value, key) : SparseVector();
}

/// Whether a way passes a patch, and is long beside it.
bool leaps_over_patch(const Domain& domain, const Point& from, const Point& to) {
  const Extent way({from, to});
  return std::any_of(domain.patches().begin(), domain.patches().end(), [&](const Space& space) {
    const Extent patch(space.patch().control_points());
    return way.diagonal() > patch.diagonal() / 4 &&
           patch.reaches(way.low, way.high, 1e-6 * patch.diagonal());
  });
}

/// Boxes around the elements in which a component of a load is rough, or around the places of a
/// force at two times.
std::vector<Extent> rough_places(const Domain& domain, const Load& load, const Function& component,
                                 const std::array<double, 2>& times) {
  std::vector<Extent> places;
  if (load.kind == LoadKind::force) {
    const Location& at = load.location;
    const Point fixed = at.parametric ? domain.patches()[at.patch].patch().position(at.coordinates)
                                      : at.coordinates;
    places.emplace_back();
    for (const double time : times) places[0].include(load.path ? load.path(time) : fixed);
    return places;
  }
  for (const ElementSurvey& survey :
       survey_regions(domain.patches(), loaded_sides(load), {component}, Roughness::any)) {
    for (const Cell& cell : survey.rough) places.push_back(extent_of(survey.patch->patch(), cell));
  }
  return places;
}

}  // namespace

HostArray<double> mass_moments(const Domain& domain, const VectorFunction& field,
                               const std::string& key) {
  const LoadedRegions regions = find_regions(domain, {}, field, Roughness::gross);
  return over_body(domain, domain.components(), per_mass(field, key), {},
                   regions.smooth ? std::nullopt : std::optional(Quadrature::gauss), regions.rough);
}

HostArray<double> body_forces(const Domain& domain, const Load& load,
                              const std::string& value_key) {
  const LoadedRegions regions = find_regions(domain, {}, load.value, Roughness::any);
  // A constant load, such as a weight, has the rule of the masses, so that it moves a free body
  // rigidly. The lean rule is too sparse for one that may vary within an element.
  const auto is_constant = [](const Function& function) { return function.constant().has_value(); };
  std::optional<Quadrature> quadrature;
  if (domain.patches().front().mass_quadrature() == Quadrature::lean &&
      !std::all_of(load.value.begin(), load.value.end(), is_constant))
    quadrature = regions.smooth ? Quadrature::reduced : Quadrature::gauss;
  const auto integrals = [&](const auto& integrand) {
    return over_body(domain, domain.components(), integrand, {}, quadrature, regions.rough);
  };
  return load.kind == LoadKind::gravity ? integrals(per_mass(load.value, value_key))
                                        : integrals(per_volume(load.value, value_key));
}

SparseVector local_forces(const Domain& domain, const Load& load, const std::string& key,
                          const std::string& value_key) {
  if (load.kind == LoadKind::force)
    return point_forces(domain, domain.locate(load.location, key), load.value, value_key);
  if (load.kind == LoadKind::moment) return moment_forces(domain, load, key, value_key);
  const LoadedRegions regions = find_regions(domain, load.sides, load.value, Roughness::any);
  std::vector<PatchGrid> grids;
  for (std::size_t i = 0; i < regions.spaces.size(); ++i)
    grids.push_back({regions.spaces[i], side_grid(*regions.spaces[i], regions.sides[i])});
  return over_grids(grids, domain.components(),
                    per_area(load.value, load.kind, regions.sides, value_key), regions.rough);
}

SparseVector moving_forces(const Domain& domain, const Load& load, double time,
                           const std::string& value_key) {
  const VectorFunction value = load.moving_value ? load.moving_value(time) : load.value;
  if (load.kind == LoadKind::force)
    return moving_point_forces(domain, load, time, value, value_key);
  LoadedRegions regions = find_regions(domain, loaded_sides(load), value, Roughness::any, true);
  std::vector<PatchGrid> grids;
  for (std::size_t i = 0; i < regions.spaces.size(); ++i) {
    const Space& space = *regions.spaces[i];
    const std::optional<Cell>& active = regions.active[i];
    grids.push_back(
        {&space, {space, active ? gauss_rules_on(space, *active) : std::array<Rule, 3>()}});
  }
  const auto integrals = [&](const auto& integrand) {
    return over_grids(grids, domain.components(), integrand, regions.rough);
  };
  if (load.kind == LoadKind::gravity) return integrals(per_mass(value, value_key));
  if (load.kind == LoadKind::body) return integrals(per_volume(value, value_key));
  return integrals(per_area(value, load.kind, regions.sides, value_key));
}

bool may_hide_pulse(const Domain& domain, const Load& load, double from, double to) {
  if (load.path && leaps_over_patch(domain, load.path(from), load.path(to))) return true;
  if (!load.moving_value) return false;
  const VectorFunction first = load.moving_value(from);
  const VectorFunction last = load.moving_value(to);
  for (std::size_t c = 0; c < first.size(); ++c) {
    const Enclosure* early = first[c].enclosure();
    const Enclosure* late = last[c].enclosure();
    const std::shared_ptr<const Enclosure> between = early != nullptr ? early->until(to) : nullptr;
    if (!between || late == nullptr) continue;
    double peak = 0.0;
    double excess = 0.0;
    for (const Extent& place : rough_places(domain, load, {first[c], between}, {from, to})) {
      const Variation a = early->over(place.low, place.high);
      const Variation b = late->over(place.low, place.high);
      const Variation all = between->over(place.low, place.high);
      peak = std::max({peak, a.high, b.high, -a.low, -b.low});
      excess =
          std::max({excess, all.high - std::max(a.high, b.high), std::min(a.low, b.low) - all.low});
    }
    if (excess > 0.05 * peak) return true;
  }
  return false;
}

std::vector<SidePressures> weighted_pressures(const Domain& domain, const Load& load,
                                              const std::string& value_key) {
  const auto pressure_on = [&](const Space& space) {
    return [&](const MappedPoint& point) {
      return evaluate_field(load.value, loaded_section(space.material(), point), point.position,
                            space.dimension(), value_key);
    };
  };
  const LoadedRegions regions = find_regions(domain, load.sides, load.value, Roughness::any);
  std::vector<SidePressures> sides;
  for (std::size_t i = 0; i < regions.spaces.size(); ++i) {
    const Space& space = *regions.spaces[i];
    sides.push_back({&space, regions.sides[i], side_grid(space, regions.sides[i]), {}});
    const Grid& grid = sides.back().grid;
    if (grid.empty()) continue;
    RowMap map(space.patch(), grid.geometry, whole(grid.size()));
    for_each_index(whole(grid.size()), [&](const Index3& at) {
      sides.back().values.push_back(grid.weight(at) * pressure_on(space)(map(at))[0]);
    });
  }
  for (const RoughParts::Element& element : regions.rough.elements) {
    SidePressures& side = sides[element.grid];
    const Grid own(*side.space, gauss_rules_on(*side.space, element.cell));
    if (own.empty()) continue;
    const std::vector<Quad> terms =
        missing_terms(side.space->patch(), own, element.cell, load.value, pressure_on(*side.space),
                      regions.rough.effort);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      Index3 at = unflatten(static_cast<Index>(i), own.size());
      for (int d = 0; d < 3; ++d) {
        const std::vector<double>& all = side.grid.rules[d].points;
        at[d] += std::lower_bound(all.begin(), all.end(), element.cell.from[d]) - all.begin();
      }
      side.values[flatten(at, side.grid.size())] += terms[i][0];
    }
  }
  return sides;
}

}  // namespace dualdyn
