#include "run/field_output.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "runtime/memory.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// Many patches need fewer intervals each for a smooth picture.
Index least_intervals(std::size_t patches, int dimension) {
  return std::max<Index>(4, std::llround(24 / std::pow(patches, 1.0 / dimension)));
}

std::deque<FieldSampler> make_samplers(const Domain& domain, Index samples) {
  std::deque<FieldSampler> samplers;
  for (const Space& space : domain.spaces())
    samplers.emplace_back(space, samples,
                          least_intervals(domain.patches().size(), domain.dimension()));
  return samplers;
}

template <class Sample>
std::vector<double> of_all_patches(const std::deque<FieldSampler>& samplers, const Sample& sample) {
  std::vector<double> all = sample(samplers.front());
  for (auto sampler = samplers.begin() + 1; sampler != samplers.end(); ++sampler) {
    const std::vector<double> own = sample(*sampler);
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

std::vector<VtkSeries::Grid> grids_of(const Domain& domain,
                                      const std::deque<FieldSampler>& samplers) {
  std::vector<VtkSeries::Grid> grids;
  for (const Space& space : domain.spaces())
    grids.push_back({space.number(), samplers[grids.size()].size()});
  return grids;
}

PointArray shifted(PointArray array, const Point& shift) {
  array.name += "_absolute";
  for (std::size_t i = 0; i < array.numbers.size(); ++i)
    array.numbers[i] += shift[i % array.components];
  return array;
}

}  // namespace

FieldOutput::FieldOutput(const System& system, Index samples, const std::filesystem::path& folder,
                         const std::string& name, std::vector<double> earlier)
    : ranks_(system.ranks()),
      samplers_(make_samplers(system.domain(), samples)),
      series_(folder, name, ranks_.share(), grids_of(system.domain(), samplers_),
              of_all_patches(samplers_, [](const FieldSampler& own) { return own.positions(); }),
              std::move(earlier)) {}

void FieldOutput::write(double time, const ConstField& displacement, const ConstField& velocity,
                        const Motion* ground) {
  const FieldSampler& any = samplers_.front();
  const auto values = [&](const char* name, const HostArray<const double>& field) {
    return PointArray{name, any.value_size(),
                      of_all_patches(samplers_, [&](const FieldSampler& own) {
                        return own.values(field.data());
                      })};
  };
  const HostArray<const double> u = to_host(displacement);
  std::vector<PointArray> arrays;
  arrays.push_back(values("displacement", u));
  if (velocity.size() > 0) arrays.push_back(values("velocity", to_host(velocity)));
  arrays.push_back(
      {"stress", any.stress_size(),
       of_all_patches(samplers_, [&](const FieldSampler& own) { return own.stresses(u.data()); })});
  if (ground != nullptr) {
    arrays.push_back(shifted(arrays[0], ground->displacement));
    arrays.push_back(shifted(arrays[1], ground->velocity));
  }
  series_.write_piece(time, arrays);
  ranks_.check_failures();
  series_.finish_frame(time, arrays);
}

double FieldOutput::memory_bytes(const Model& model, Index samples) {
  const int dimension = model.patches.front().dimension();
  const auto patches = static_cast<double>(model.patches.size());
  const double points =
      std::pow(std::max<Index>(samples, 1), dimension) * control_point_count(model) +
      patches * std::pow(least_intervals(model.patches.size(), dimension) + 1, dimension);
  return (model.ground_motions.empty() ? 15 : 21) * (patches > 1 ? 2 : 1) * sizeof(double) * points;
}

}  // namespace dualdyn
