#include "analysis/field_sampler.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "fields/grid_parts.hpp"
#include "runtime/parallel.hpp"

namespace dualdyn {
namespace {

Grid sampling_grid(const Space& space, Index parts, Index intervals,
                   const std::optional<Side>& side, double inset) {
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    const auto elements = static_cast<Index>(knots.breaks().size()) - 1;
    std::vector<double> points =
        knots.subdivided(parts > 0 ? parts : divide_up(intervals, elements)).breaks();
    const std::size_t last = points.size() - 1;
    points[0] += inset * (points[1] - points[0]);
    points[last] -= inset * (points[last] - points[last - 1]);
    if (side && side->direction == d) points = {side->upper ? points.back() : points.front()};
    // A window ends a hair before the next one begins.
    const double end = space.window().to[d];
    std::replace(points.begin(), points.end(), end, std::nextafter(end, -HUGE_VAL));
    rules[d] = {points, std::vector<double>(points.size(), 1.0)};
  }
  return {space, rules};
}

/// `make_writer(points)` returns a callable of (Index3, MappedPoint, double* out) for one task.
template <class MakeWriter>
std::vector<double> sample(const Space& space, const Grid& grid, int width,
                           const MakeWriter& make_writer) {
  const Index3 size = grid.size();
  const Index3 counts{divide_up(size[0], 256), divide_up(size[1], 32), divide_up(size[2], 16)};
  // The cells of a left-handed patch would be inside out.
  const bool mirrored = space.orientation() < 0.0 && space.dimension() > 1;
  std::vector<double> numbers(product(size) * width);
  for_each_host_task("dualdyn::sample_field", product(counts), [&](Index task, int) {
    const Box points = even_part(size, counts, unflatten(task, counts));
    GridMap map(space.patch(), grid.geometry, points);
    auto write = make_writer(points);
    for_each_index(points, [&](const Index3& at) {
      const Index3 place{mirrored ? size[0] - 1 - at[0] : at[0], at[1], at[2]};
      write(at, map(at), &numbers[flatten(place, size) * width]);
    });
  });
  return numbers;
}

Matrix3 physical_gradient(const Jet& jet, const MappedPoint& mapped) {
  const Matrix3 inverse = mapped.inverse_jacobian();
  Matrix3 gradient{};
  for_each_index(whole({3, 3, 3}), [&](const Index3& at) {
    const auto [i, a, c] = at;
    const double slope = (jet.slope[a][c] - jet.value[c] * mapped.weight_slope[a]) / mapped.weight;
    gradient[c][i] += slope * inverse[a][i];
  });
  return gradient;
}

Matrix3 true_stress(const MaterialField& material, const Point& position, Matrix3 gradient) {
  const Moduli moduli = material.moduli(position);
  const int components = material.components();
  const bool plane_strain = components == 2 && !material.plane_stress();
  if (material.linear()) {
    Matrix3 stress = linear_stress(moduli, gradient, components);
    if (plane_strain) stress[2][2] = moduli.lame * (gradient[0][0] + gradient[1][1]);
    return stress;
  }
  // σ = P Fᵀ / det F. In plane stress, det F holds the change of thickness: E_zz = -λ̄ tr E / 2μ.
  const FiniteResponse response = finite_response(material.model(), moduli, gradient);
  for (int i = 0; i < 3; ++i) gradient[i][i] += 1.0;
  double volume = response.volume_ratio;
  if (material.plane_stress()) {
    const double twice_trace = dot(gradient[0], gradient[0]) + dot(gradient[1], gradient[1]) - 2;
    volume *= std::sqrt(std::max(0.0, 1 - moduli.lame * twice_trace / (2 * moduli.shear)));
  }
  Matrix3 stress{};
  const int size = plane_strain ? 3 : components;
  for_each_index(whole({size, size, 1}), [&](const Index3& at) {
    stress[at[0]][at[1]] = dot(response.stress[at[0]], gradient[at[1]]) / volume;
  });
  return stress;
}

}  // namespace

FieldSampler::FieldSampler(const Space& space, Index parts, Index intervals,
                           const std::optional<Side>& side)
    : space_(space),
      grid_(sampling_grid(space, parts, intervals, side, 0.0)),
      inner_grid_(sampling_grid(space, parts, intervals, side, 1e-6)) {}

std::vector<double> FieldSampler::positions() const {
  return sample(space_, grid_, 3, [](const Box&) {
    return [](const Index3&, const MappedPoint& mapped, double* out) {
      std::copy(mapped.position.begin(), mapped.position.end(), out);
    };
  });
}

std::vector<double> FieldSampler::values(const double* field) const {
  return sample(space_, grid_, value_size(space_), [&](const Box& points) {
    GridSpline spline(grid_.basis, points, weighted_coefficients(space_, field));
    return [this, spline](const Index3& at, const MappedPoint& mapped, double* out) mutable {
      const Quad value = spline(at).value;
      for (int c = 0; c < value_size(space_); ++c) out[c] = value[c] / mapped.weight;
    };
  });
}

std::vector<double> FieldSampler::stresses(const double* displacement) const {
  return sample(space_, inner_grid_, stress_size(space_), [&](const Box& points) {
    GridSpline spline(inner_grid_.basis, points, weighted_coefficients(space_, displacement));
    return [this, spline, material = space_.material()](const Index3& at, const MappedPoint& mapped,
                                                        double* out) mutable {
      const Matrix3 gradient = physical_gradient(spline(at), mapped);
      const Matrix3 stress = true_stress(material, mapped.position, gradient);
      const std::array tensor{stress[0][0], stress[1][1], stress[2][2],
                              stress[0][1], stress[1][2], stress[0][2]};
      std::copy_n(space_.components() == 1 ? stress[0].data() : tensor.data(), stress_size(space_),
                  out);
    };
  });
}

}  // namespace dualdyn
