#include "analysis/field_sampler.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/recovered_shell.hpp"
#include "fields/grid_parts.hpp"
#include "runtime/parallel.hpp"

namespace dualdyn {
namespace {

/// The `inner` one keeps off the boundary. Beside a collapsed side a gradient divides round-off by
/// the distance, and at the centre of a ball by two such, so there it keeps further off.
Grid sampling_grid(const Space& space, Index parts, Index intervals,
                   const std::optional<Side>& side, bool inner) {
  const auto inset = [&](const Side& own) {
    return !inner ? 0.0 : space.has_collapsed(own) ? 1e-3 : 1e-6;
  };
  std::array<Rule, 3> rules;
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    const auto elements = static_cast<Index>(knots.breaks().size()) - 1;
    std::vector<double> points =
        knots.subdivided(std::max(parts, divide_up(intervals, elements))).breaks();
    const std::size_t last = points.size() - 1;
    points[0] += inset({d, false}) * (points[1] - points[0]);
    points[last] -= inset({d, true}) * (points[last] - points[last - 1]);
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

/// Returns the end.
double* write_stress(const ProbeStress& found, double* out) {
  out = std::copy(found.stress.begin(), found.stress.end(), out);
  for (const double number : {found.von_mises, found.plastic_strain, found.temperature})
    *out++ = number;
  return out;
}

}  // namespace

FieldSampler::FieldSampler(const Space& space, Index parts, Index intervals,
                           const std::optional<Side>& side)
    : space_(space),
      grid_(sampling_grid(space, parts, intervals, side, false)),
      inner_grid_(sampling_grid(space, parts, intervals, side, true)) {}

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

double FieldSampler::rotation(const double* displacement) const {
  std::vector<double> angles = sample(space_, inner_grid_, 1, [&](const Box& points) {
    GridSpline spline(inner_grid_.basis, points, weighted_coefficients(space_, displacement));
    return [spline](const Index3& at, const MappedPoint& mapped, double* out) mutable {
      const Matrix3 h = physical_gradient(spline(at), mapped);
      *out = norm({h[2][1] - h[1][2], h[0][2] - h[2][0], h[1][0] - h[0][1]}) / 2;
    };
  });
  const auto place = angles.begin() + static_cast<Index>(angles.size()) * 3 / 4;
  std::nth_element(angles.begin(), place, angles.end());
  // A shell has no gradient across itself, which would be the other half of a tilt.
  return (space_.material().is_shell() ? 2 : 1) * *place;
}

std::vector<double> FieldSampler::states(const MaterialState& state) const {
  std::optional<RecoveredStresses> recovered;
  if (needs_recovery(space_.material())) recovered.emplace(space_, inner_grid_, state);
  const RecoveryPass pass = recovery_passes(space_).front();
  return sample(space_, inner_grid_, state_size, [&](const Box& points) {
    GridSpline spline(inner_grid_.basis, points, weighted_coefficients(space_, state.displacement));
    return [&recovered, &pass, spline, material = space_.material()](
               const Index3& at, const MappedPoint& mapped, double* out) mutable {
      const ProbeStress found =
          recovered ? (*recovered)(at, material, mapped.position)
                    : stress_of(state_at(pass, material, mapped.position,
                                         physical_gradient(spline(at), mapped), 0.0, nullptr),
                                material, mapped.position);
      write_stress(found, out);
    };
  });
}

std::vector<double> FieldSampler::shell_states(const MaterialState& state) const {
  const RecoveredShell recovered(space_, grid_, state);
  return sample(space_, grid_, shell_state_size, [&](const Box&) {
    return [&recovered, material = space_.material()](const Index3& at, const MappedPoint&,
                                                      double* out) {
      ProbeStress stress;
      ShellStress shell;
      shell_results(recovered(at, material), material, stress, shell);
      out = write_stress(stress, out);
      for (const auto& tensor : {shell.membrane_force, shell.moment, shell.bottom_stress})
        out = std::copy(tensor.begin(), tensor.end(), out);
    };
  });
}

}  // namespace dualdyn
