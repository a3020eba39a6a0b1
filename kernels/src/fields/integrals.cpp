#include "fields/integrals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fields/integration.hpp"

namespace dualdyn {
namespace {

/// By the rule of the masses.
void set_spline_integrals(const Space& space, const Box& box, double factor, double* field) {
  const BasisIntegrals integral = space.integrals();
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

HostArray<double> inverse_stretch_roots(const Domain& domain) {
  HostArray<double> roots = spline_integrals(domain);
  for (const Space& space : domain.spaces()) {
    const BasisIntegrals plain(space.knots());
    for_each_index(space.window().stored, [&](const Index3& at) {
      double& root = roots(space.field_point(at));
      root = std::sqrt(plain(at) / root);
    });
  }
  return roots;
}

double unstretched_mass(const Domain& domain) {
  GridMaker grid_of(domain.patches().front().mass_quadrature(), false);
  std::vector<PatchGrid> grids;
  for (const Space& space : domain.spaces()) grids.push_back({&space, grid_of(space)});
  const SparseVector masses =
      over_grids(grids, 1, [](const Site& site) { return Quad{site.mass()}; });
  return std::accumulate(masses.values.begin(), masses.values.end(), 0.0);
}

double mass_under_weighted_tests(const Domain& domain) {
  const HostArray<double> masses = over_body(domain, 1, [](const Site& site) {
    return Quad{site.mass() / site.space.test_factor(site.point.weight)};
  });
  return std::accumulate(masses.data(), masses.data() + masses.size(), 0.0);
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
