#pragma once

#include <memory>

#include <dualdyn/error.hpp>

#include "runtime/simd.hpp"
#include "tiles/point_stage.hpp"

namespace dualdyn {

template <class Real>
class RowStage;
template <class Real>
class TeamStage;

/// A user's law, with the kernels that the user's own compiler has made of it.
class KernelLaw : public MaterialLaw {
 public:
  KernelLaw(int dimension, const PointStage::Shape& shape, int register_bytes)
      : MaterialLaw(dimension, shape.components, shape.linear, shape.law_data),
        register_bytes(register_bytes) {}

#if !DUALDYN_SEPARATE_MEMORY
  virtual std::unique_ptr<RowStage<double>> row_stage(bool rational) const = 0;
#endif
  virtual std::unique_ptr<TeamStage<double>> team_stage() const = 0;

  const int register_bytes;
};

/// Null unless the form has a law of the user's.
inline const KernelLaw* own_law(const Space& space, Form form) {
  if (form == Form::mass) return nullptr;
  const auto* law = static_cast<const KernelLaw*>(space.material().law());
  if (DUALDYN_SEPARATE_MEMORY == 0 && law != nullptr && law->register_bytes != simd_bytes) {
    throw InputError("material.law",
                     "was compiled for other SIMD instructions than the library; link the CMake "
                     "target dualdyn::laws, which sets them");
  }
  return law;
}

}  // namespace dualdyn
