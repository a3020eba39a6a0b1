#pragma once

#include <vector>

#include "setup/integrals.hpp"
#include "space.hpp"

namespace dualdyn {

/// Evaluates fields at the model's probes.
class Probes {
 public:
  Probes(const Model& model, const Space& space);

  std::size_t size() const { return shapes_.size(); }

  /// Writes one Point per probe.
  void evaluate(const Field& field, std::vector<Point>& values) const;

 private:
  Index3 size_;
  int components_;
  std::vector<BoxField> shapes_;
};

}  // namespace dualdyn
