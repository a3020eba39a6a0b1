#pragma once

#include <memory>

#include "tiles/point_stage.hpp"

namespace dualdyn {

template <class Real>
class RowStage;
template <class Real>
class TeamStage;

/// Makes the stages of the CPU and the GPU kernel that have been compiled for one law. A built-in
/// law is compiled with the library, and a user's with the user's program.
///
/// The unused argument chooses the precision. A law without kernels in floats gives null for them.
class LawKernels : public MaterialLaw {
 public:
  LawKernels(int dimension, const PointStage::Shape& shape, int register_bytes)
      : MaterialLaw(dimension, shape.components, shape.linear, shape.law_data, shape.variables),
        shape(shape),
        register_bytes(register_bytes) {}

#if !DUALDYN_SEPARATE_MEMORY
  virtual std::unique_ptr<RowStage<double>> row_stage(const Space& space, double) const = 0;
  virtual std::unique_ptr<RowStage<float>> row_stage(const Space& space, float) const = 0;
#endif
  virtual std::unique_ptr<TeamStage<double>> team_stage(double) const = 0;
  virtual std::unique_ptr<TeamStage<float>> team_stage(float) const = 0;

  /// For results, on the host: the first Piola-Kirchhoff stress of a law on gradients. `variables`
  /// go from their stored values to those after the step.
  virtual Matrix3 stress_at(const MaterialField& material, const Point& position,
                            const Matrix3& gradient, double step, double* variables) const = 0;

  const PointStage::Shape shape;
  const int register_bytes;  ///< the SIMD width that it was compiled for
};

}  // namespace dualdyn
