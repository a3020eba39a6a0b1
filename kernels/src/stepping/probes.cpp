#include "stepping/probes.hpp"

#include "message.hpp"

namespace dualdyn {

Probes::Probes(const Model& model, const Space& space)
    : size_(space.size()), components_(space.components()) {
  for (const Probe& probe : model.probes) {
    const std::string key = message("probe[", shapes_.size(), "]");
    shapes_.push_back(shape_values(space, space.parameter(probe.location, key)));
  }
}

void Probes::evaluate(const Field& field, std::vector<Point>& values) const {
  for (std::size_t probe = 0; probe < shapes_.size(); ++probe) {
    Point sum{};
    const double* shape = shapes_[probe].values.data();
    for_each_index(shapes_[probe].box, [&](const Index3& at) {
      const Index point = flatten(at, size_);
      for (int c = 0; c < components_; ++c) sum[c] += *shape * field(c * product(size_) + point);
      ++shape;
    });
    values[probe] = sum;
  }
}

}  // namespace dualdyn
