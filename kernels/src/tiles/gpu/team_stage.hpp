#pragma once

#include <cstring>
#include <memory>
#include <type_traits>
#include <vector>

#include "runtime/compiled_sizes.hpp"
#include "runtime/executor.hpp"
#include "tiles/gpu/solid_team.hpp"
#include "tiles/gpu/strip_team.hpp"
#include "tiles/point_stage.hpp"

namespace dualdyn {

template <class Real, class Law, int Order>
struct TeamKernel {
  using Work = std::conditional_t<Law::dimension == 3, SolidTeam<Real, Law, Order>,
                                  StripTeam<Real, Law, Order>>;

  TeamArguments<Real> arguments;

  KOKKOS_FUNCTION void operator()(const Team& team, Index task) const {
    Work(arguments, team, arguments.first_tile + task).run(task);
  }
};

/// The team kernel of one law. Patches of the same type of stage and compiled order share a launch.
template <class Real>
class TeamStage : public PointStage {
 public:
  using PointStage::PointStage;

  /// Appends the law's own constants, for the device.
  virtual void append_bytes(std::vector<double>& laws) const = 0;

  /// That of the kernel which serves an order, and what a team of it takes.
  virtual int compiled_order(int order) const = 0;
  virtual int scratch_bytes(int order) const = 0;

  virtual void launch(const Executor& executor, int order, Index tiles,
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

  int compiled_order(int order) const override { return Orders::serving(order); }

  int scratch_bytes(int order) const override {
    return Orders::choose(order, [](auto own) -> int {
      return sizeof(typename Work<decltype(own)::value>::Scratch);
    });
  }

  void launch(const Executor& executor, int order, Index tiles,
              const TeamArguments<Real>& arguments) const override {
    Orders::choose(order, [&](auto own) {
      constexpr int compiled = decltype(own)::value;
      constexpr int threads = Work<compiled>::threads;
      // The windows of higher orders need up to 255 registers, and else 168 serve.
      constexpr int resident = (compiled > 4 || !Law::linear ? 256 : 384) / threads;
      executor.run_teams<threads, resident, sizeof(typename Work<compiled>::Scratch)>(
          Law::uses_gradient ? "dualdyn::team_force" : "dualdyn::team_mass", tiles,
          TeamKernel<Real, Law, compiled>{arguments});
    });
  }

 private:
  /// Each costs build time, so the cases that matter less have fewer.
  using Orders =
      std::conditional_t<Law::dimension == 1, CompiledSizes<9>,
                         std::conditional_t<Law::dimension == 2 || std::is_same_v<Real, float>,
                                            CompiledSizes<4, 7, 9>, CompiledSizes<3, 4, 5, 7, 9>>>;
  static_assert(max_degree + 1 == 9);

  template <int Order>
  using Work = typename TeamKernel<Real, Law, Order>::Work;

  Law law_;
};

}  // namespace dualdyn
