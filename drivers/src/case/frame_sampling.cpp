#include "case/frame_sampling.hpp"

#include <algorithm>
#include <cmath>

#include "validation.hpp"

namespace dualdyn {

double frame_points(const Model& model, const std::vector<Side>& sides, FrameSampling sampling) {
  const auto points_on = [&](int patch, int across) {
    double points = 1.0;
    for (int d = 0; d < model.patches[patch].dimension(); ++d) {
      const double elements = refined_counts(model, patch, d).elements;
      const double parts = std::max(static_cast<double>(sampling.parts),
                                    std::ceil(static_cast<double>(sampling.intervals) / elements));
      if (d != across) points *= parts * elements + 1;
    }
    return points;
  };
  double points = 0.0;
  for (const Side& side : sides) points += points_on(side.patch, side.direction);
  for (int patch = 0; sides.empty() && patch < static_cast<int>(model.patches.size()); ++patch)
    points += points_on(patch, -1);
  return points;
}

FrameSampling default_sampling(const Model& model, const std::vector<Side>& sides) {
  constexpr double most_points = 200'000;
  const Patch& first = model.patches.front();
  // Many patches need fewer intervals each for a smooth picture.
  const double across = std::pow(model.patches.size(), 1.0 / first.dimension());
  FrameSampling sampling{std::min(4, refined_degree(first, model.refinement, 0)),
                         std::max<Index>(4, std::llround(24 / across))};
  while (sampling.parts > 1 && frame_points(model, sides, sampling) > most_points) --sampling.parts;
  return sampling;
}

}  // namespace dualdyn
