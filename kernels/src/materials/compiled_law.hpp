#pragma once

#include <algorithm>
#include <memory>

#include "runtime/simd.hpp"
#include "tiles/gpu/team_stage.hpp"
#include "tiles/law_kernels.hpp"
#if !DUALDYN_SEPARATE_MEMORY
#include "tiles/cpu/row_stage.hpp"
#endif

// A law is the physics at one quadrature point. It knows nothing of loops, splines or lanes:
//
//   dimension, components   the sizes of the body and of the solution
//   data_size               the numbers stored per point
//   flops                   those of apply, for the roofline
//   linear                  whether its energy is half the product of force and displacement
//   uses_gradient           whether it acts on the gradient or on the value
//   prepare                 fills the stored numbers during set-up
//   apply                   turns, in place, the derivatives by the parameters into the factors of
//                           the test functions' derivatives; or the values likewise
//
// One that is not `linear` returns det F from `apply`, and has `measure`: see
// finite_strain_law.hpp. A Number is a Real, or a SIMD register of them.
//
// In a law with history the last `variables` of the stored numbers change. Its `apply` also gets an
// Increment, and overwrites them if that advances. Its `measure` gets the step, and returns
// PointMeasures. See plastic_law.hpp.

namespace dualdyn {

/// Instantiates both kernels for a law, in double precision and with `InFloats` also in single.
template <class Law, bool InFloats>
class CompiledLaw final : public LawKernels {
 public:
  explicit CompiledLaw(const Law& law)
      : LawKernels(Law::dimension, PointStage::Shape::of<Law>(), simd_bytes), law_(law) {}

#if !DUALDYN_SEPARATE_MEMORY
  std::unique_ptr<RowStage<double>> row_stage(const Space& space, double) const override {
    return make_row_stage<double>(law_, space);
  }
  std::unique_ptr<RowStage<float>> row_stage([[maybe_unused]] const Space& space,
                                             float) const override {
    if constexpr (InFloats) return make_row_stage<float>(law_, space);
    return nullptr;
  }
#endif

  std::unique_ptr<TeamStage<double>> team_stage(double) const override {
    return std::make_unique<LawTeamStage<double, Law>>(law_);
  }
  std::unique_ptr<TeamStage<float>> team_stage(float) const override {
    if constexpr (InFloats) return std::make_unique<LawTeamStage<float, Law>>(law_);
    return nullptr;
  }

  Matrix3 stress_at(const MaterialField& material, const Point& position, const Matrix3& gradient,
                    [[maybe_unused]] double step,
                    [[maybe_unused]] double* variables) const override {
    constexpr int count = variable_count<Law>;
    double data[Law::data_size];
    law_.prepare({position, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, 1.0, 1.0, 1.0}, material, data);
    double slope[Law::components][Law::dimension];
    for (int c = 0; c < Law::components; ++c)
      std::copy_n(gradient[c].begin(), Law::dimension, slope[c]);
    if constexpr (count > 0) {
      std::copy_n(variables, count, data + Law::data_size - count);
      law_.apply(data, slope, {step, true});
      std::copy_n(data + Law::data_size - count, count, variables);
    } else if constexpr (Law::uses_gradient) {
      law_.template apply<double>(data, slope);
    }
    Matrix3 stress{};
    for (int k = 0; k < Law::components * Law::dimension; ++k)
      stress[k / Law::dimension][k % Law::dimension] =
          slope[k / Law::dimension][k % Law::dimension] / material.area(position);
    return stress;
  }

 private:
  Law law_;
};

template <bool InFloats = false, class Law>
std::shared_ptr<const LawKernels> compile_law(const Law& law) {
  return std::make_shared<CompiledLaw<Law, InFloats>>(law);
}

}  // namespace dualdyn
