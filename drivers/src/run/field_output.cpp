#include "run/field_output.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "runtime/memory.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

std::deque<FieldSampler> make_samplers(const Domain& domain, const OutputSettings& settings) {
  const auto [parts, intervals] = settings.sampling;
  std::deque<FieldSampler> samplers;
  for (const Space& space : domain.spaces()) {
    if (settings.field_sides.empty()) samplers.emplace_back(space, parts, intervals);
    for (const Side& side : settings.field_sides) {
      if (side.patch != space.number()) continue;
      if (product(samplers.emplace_back(space, parts, intervals, side).size()) == 0)
        samplers.pop_back();
    }
  }
  return samplers;
}

template <class Sample>
std::vector<double> of_all_patches(const std::deque<FieldSampler>& samplers, const Sample& sample) {
  std::vector<double> all;
  for (const FieldSampler& sampler : samplers) {
    std::vector<double> own = sample(sampler);
    if (samplers.size() == 1) return own;
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

std::vector<VtkSeries::Grid> grids_of(const std::deque<FieldSampler>& samplers) {
  std::vector<VtkSeries::Grid> grids;
  for (const FieldSampler& sampler : samplers) {
    // A side lacks one direction, which the cells of a series expect to be the last.
    Index3 size = sampler.size();
    std::stable_partition(size.begin(), size.end(), [](Index count) { return count > 1; });
    grids.push_back({sampler.patch(), size});
  }
  return grids;
}

PointArray von_mises_of(const PointArray& stress) {
  PointArray array{"von_mises", 1, {}};
  array.numbers.reserve(stress.numbers.size() / stress.components);
  for (auto point = stress.numbers.begin(); point != stress.numbers.end();
       point += stress.components) {
    std::array<double, 6> tensor{};
    std::copy_n(point, stress.components, tensor.begin());
    array.numbers.push_back(equivalent_stress(tensor));
  }
  return array;
}

PointArray shifted(PointArray array, const Point& shift) {
  array.name += "_absolute";
  for (std::size_t i = 0; i < array.numbers.size(); ++i)
    array.numbers[i] += shift[i % array.components];
  return array;
}

}  // namespace

FieldOutput::FieldOutput(const System& system, const OutputSettings& settings,
                         const std::filesystem::path& folder, const std::string& name,
                         std::vector<double> earlier)
    : system_(system),
      ranks_(system.ranks()),
      any_patch_(system.domain().patches().front()),
      shows_all_(settings.field_sides.empty()),
      samplers_(make_samplers(system.domain(), settings)),
      series_(folder, name, ranks_.share(), grids_of(samplers_),
              of_all_patches(samplers_, [](const FieldSampler& own) { return own.positions(); }),
              std::move(earlier)) {}

void FieldOutput::add_stresses(const double* displacement, double step,
                               std::vector<PointArray>& arrays) const {
  const std::vector<Space>& patches = system_.domain().patches();
  const auto any_material = [&](const auto& holds) {
    return std::any_of(patches.begin(), patches.end(),
                       [&](const Space& patch) { return holds(patch.material()); });
  };
  const int stress_size = FieldSampler::stress_size(any_patch_);
  const bool is_shell = system_.domain().is_shell();
  if (!is_shell && !any_material(needs_recovery)) {
    arrays.push_back(
        {"stress", stress_size, of_all_patches(samplers_, [&](const FieldSampler& own) {
           return own.stresses(displacement);
         })});
    if (!is_wave(any_patch_.material().given())) arrays.push_back(von_mises_of(arrays.back()));
    return;
  }
  HostMirror mirror(HostMirror::reads);
  const MaterialState state{displacement, system_.scheme().quadrature, system_.internal_variables(),
                            step, mirror};
  const std::vector<double> states = of_all_patches(samplers_, [&](const FieldSampler& own) {
    return is_shell ? own.shell_states(state) : own.states(state);
  });
  const int size = is_shell ? FieldSampler::shell_state_size : FieldSampler::state_size;
  const auto add = [&](const char* name, int first, int count) {
    PointArray& array = arrays.emplace_back(PointArray{name, count, {}});
    for (auto point = states.begin(); point != states.end(); point += size)
      array.numbers.insert(array.numbers.end(), point + first, point + first + count);
  };
  if (is_shell) {
    add("membrane_force", 9, 6);
    add("moment", 15, 6);
    add("bottom_stress", 21, 6);
  }
  add(is_shell ? "top_stress" : "stress", 0, stress_size);
  add("von_mises", 6, 1);
  if (any_material([](const MaterialField& own) { return is_plastic(own.given()); }))
    add("plastic_strain", 7, 1);
  if (any_material([](const MaterialField& own) { return has_temperature(own.given()); }))
    add("temperature", 8, 1);
}

void FieldOutput::write(double time, const ConstField& displacement, const ConstField& velocity,
                        const Motion* ground, double step, LargestStress* largest) {
  const auto values = [&](const char* name, const HostArray<const double>& field) {
    return PointArray{name, FieldSampler::value_size(any_patch_),
                      of_all_patches(samplers_, [&](const FieldSampler& own) {
                        return own.values(field.data());
                      })};
  };
  const HostArray<const double> u = to_host(displacement);
  std::vector<PointArray> arrays;
  arrays.push_back(values("displacement", u));
  if (velocity.size() > 0) arrays.push_back(values("velocity", to_host(velocity)));
  add_stresses(u.data(), step, arrays);
  if (ground != nullptr) {
    arrays.push_back(shifted(arrays[0], ground->displacement));
    arrays.push_back(shifted(arrays[1], ground->velocity));
  }
  series_.write_piece(time, arrays);
  ranks_.check_failures();
  series_.finish_frame(time, arrays);
  for (const PointArray& array : arrays) {
    if (largest != nullptr && shows_all_ && array.name == "von_mises")
      largest->observe(array.numbers, series_.positions(), time, ranks_);
  }
}

double FieldOutput::memory_bytes(const Model& model, const OutputSettings& settings) {
  const int dimension = model.patches.front().dimension();
  const auto patches = static_cast<double>(model.patches.size());
  const double points = frame_points(model, settings.field_sides, settings.sampling);
  // Some stresses are first found at the quadrature points.
  bool recovers = false;
  for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch)
    recovers = recovers || needs_recovery(material_of(model, patch));
  const double recovered = (is_shell(model) ? 60
                            : recovers      ? 12
                                            : 0) *
                               points +
                           (recovers ? (is_shell(model) ? 27 : 10) * std::pow(2.5, dimension) *
                                           control_point_count(model)
                                     : 0.0);
  return sizeof(double) *
         ((model.ground_motions.empty() ? 16 : 22) * (patches > 1 ? 2 : 1) * points + recovered);
}

double FieldOutput::frame_bytes(const Model& model, const OutputSettings& settings) {
  const double vector = component_count(model) == 1 ? 1 : 3;
  const double stresses = is_shell(model) ? 25 : vector == 1 ? 3 : 7;
  const double cells = model.patches.size() > 1 ? 2 + (1 << model.patches.front().dimension()) : 0;
  return sizeof(double) * frame_points(model, settings.field_sides, settings.sampling) *
         (3 + (model.ground_motions.empty() ? 2 : 4) * vector + stresses + cells);
}

}  // namespace dualdyn
