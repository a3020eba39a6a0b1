#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "cut_element.hpp"
#include "domain.hpp"
#include "fields/grid_parts.hpp"
#include "fields/sparse_vector.hpp"
#include "row_map.hpp"
#include "runtime/memory.hpp"

// The loops behind all integrals against the test functions.

namespace dualdyn {

/// What an integrand is given.
struct Site {
  std::size_t grid;
  const Space& space;
  const MaterialField& material;
  const MappedPoint& point;
  double uniform_inertia;  ///< or 0 if it varies
  Index3 at{};             ///< among the points of its grid; only `integrate` gives it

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
    RowMap map(space.patch(), grid.geometry, part.points);
    const std::vector<Quad> sums =
        sum_against_basis(grid.basis, part.points, [&](const Index3& at) {
          const MappedPoint mapped = map(at);
          Quad term{};
          add_scaled(term, grid.weight(at) * space.test_factor(mapped.weight) / mapped.weight,
                     own(Site{part.grid, space, material, mapped, inertia, at}));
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

/// The elements whose Gauss points may misjudge the `field` in an integrand.
struct RoughParts {
  struct Element {
    std::size_t grid;
    Cell cell;
  };

  VectorFunction field;
  std::vector<Element> elements;
  CutEffort effort;
};

/// Follows `integrate` with Gauss points, and adds what those have missed.
template <class Integrand>
void add_missing_terms(const std::vector<PatchGrid>& grids, const std::vector<Target>& targets,
                       int components, const Integrand& integrand, const RoughParts& rough) {
  const auto count = static_cast<Index>(rough.elements.size());
  if (count == 0) return;
  std::vector<std::pair<Box, std::vector<Quad>>> found(count);
  const Index tasks = std::min<Index>(count, 4 * worker_count());
  for_each_host_task("dualdyn::cut_elements", tasks, [&](Index task, int) {
    const Integrand own = integrand;
    for (Index i = task; i < count; i += tasks) {
      const RoughParts::Element& element = rough.elements[i];
      const Space& space = *grids[element.grid].space;
      const Grid grid(space, gauss_rules_on(space, element.cell));
      if (grid.empty()) continue;
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): each thread calls its own copy
      const MaterialField material = space.material();
      const auto weighted = [&](const MappedPoint& point) {
        Quad term{};
        add_scaled(term, space.test_factor(point.weight) / point.weight,
                   own(Site{element.grid, space, material, point, 0.0}));
        return term;
      };
      const std::vector<Quad> terms =
          missing_terms(space.patch(), grid, element.cell, rough.field, weighted, rough.effort);
      if (terms.empty()) continue;
      const Box points = whole(grid.size());
      const auto term_at = [&](const Index3& at) { return terms[points.offset(at)]; };
      found[i] = {support(grid.basis, points), sum_against_basis(grid.basis, points, term_at)};
    }
  });
  for (Index i = 0; i < count; ++i) {
    if (found[i].second.empty()) continue;
    const Space& space = *grids[rough.elements[i].grid].space;
    const Target& target = targets[rough.elements[i].grid];
    for_each_index(found[i].first, [&](const Index3& at) {
      const double weight = space.weight(flatten(at, space.size()));
      const Quad& sum = found[i].second[found[i].first.offset(at)];
      for (int c = 0; c < components; ++c)
        target.values[c * target.pitch + target.box.offset(at)] += weight * sum[c];
    });
  }
}

/// Over the patches whose entry in `skipped`, if it has any, is zero. By default with the rule of
/// the masses.
template <class Integrand>
HostArray<double> over_body(const Domain& domain, int components, const Integrand& integrand,
                            const std::vector<double>& skipped = {},
                            std::optional<Quadrature> quadrature = {},
                            const RoughParts& rough = {}) {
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
  add_missing_terms(grids, targets, components, integrand, rough);
  return values;
}

template <class Integrand>
SparseVector over_grids(const std::vector<PatchGrid>& grids, int components,
                        const Integrand& integrand, const RoughParts& rough = {}) {
  std::vector<std::vector<double>> values(grids.size());
  std::vector<Target> targets;
  for (std::size_t i = 0; i < grids.size(); ++i) {
    const Grid& grid = grids[i].grid;
    const Box box = grid.empty() ? whole({0, 0, 0}) : support(grid.basis, whole(grid.size()));
    values[i].resize(box.count() * components);
    targets.push_back({box, values[i].data(), box.count()});
  }
  integrate(grids, targets, components, integrand);
  add_missing_terms(grids, targets, components, integrand, rough);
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

inline std::vector<PatchGrid> point_grids(const Domain& domain, const Location& place) {
  const Space* space = domain.space_of(place.patch);
  if (space == nullptr) return {};
  return {{space, point_grid(*space, place.coordinates)}};
}

}  // namespace dualdyn
