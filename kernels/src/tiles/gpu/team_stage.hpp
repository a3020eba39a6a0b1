#pragma once

#include <cstring>
#include <memory>
#include <type_traits>
#include <vector>

#include "runtime/executor.hpp"
#include "tiles/gpu/team_kernel.hpp"
#include "tiles/point_stage.hpp"

namespace dualdyn {

/// The team kernel of one law. Patches whose stages have the same type share a launch.
template <class Real>
class TeamStage : public PointStage {
 public:
  using PointStage::PointStage;

  /// Appends the law's own constants, for the device.
  virtual void append_bytes(std::vector<double>& laws) const = 0;

  virtual void launch(const Executor& executor, Index tiles,
                      const TeamArguments<Real>& arguments) const = 0;
};

template <class Real, class Law>
class LawTeamStage final : public TeamStage<Real> {
 public:
  static_assert(std::is_trivially_copyable_v<Law> && alignof(Law) <= alignof(double),
                "a law goes to the device as bytes, so it may hold only plain numbers");

  explicit LawTeamStage(const Law& law)
      : TeamStage<Real>(PointStage::Shape::of<Law>()), law_(law) {}

  void prepare(const QuadraturePoint& point, const MaterialField& material,
               double* data) const override {
    law_.prepare(point, material, data);
  }

  void append_bytes(std::vector<double>& laws) const override {
    const std::size_t begin = laws.size();
    laws.resize(begin + divide_up(sizeof law_, sizeof(double)));
    std::memcpy(&laws[begin], &law_, sizeof law_);
  }

  void launch(const Executor& executor, Index tiles,
              const TeamArguments<Real>& arguments) const override {
    constexpr int resident = !Law::linear ? 3 : Law::components > 1 ? 4 : 5;
    executor.run_teams<resident>(Law::uses_gradient ? "dualdyn::team_force" : "dualdyn::team_mass",
                                 tiles, arguments.scratch_size * sizeof(Real),
                                 TeamKernel<Real, Law>{arguments});
  }

 private:
  Law law_;
};

}  // namespace dualdyn
