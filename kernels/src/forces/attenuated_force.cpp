#include "forces/attenuated_force.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "forces/arm_energy.hpp"
#include "kernel_choice.hpp"
#include "message.hpp"
#include "relaxation.hpp"

namespace dualdyn {
namespace {

/// A stiffness as a combination of the body's own and of its part.
struct SpringMix {
  double of_whole = 1.0;
  double of_part = 0.0;
};

/// Neighbouring control points of one patch, which make a task.
struct PointRun {
  Index first;
  int count;
};

/// Updates the arms, and adds the force of all springs. It leaves the two products as zeros.
struct ArmKernel {
  /// The products of the displacement and the velocity with the forces.
  enum {
    whole_displaced,
    whole_moved,
    part_displaced,
    part_moved,
    first_memory,
    most_sums = first_memory + most_solids
  };

  struct Arm {
    SpringMix mix;
    double gain;
    double rate;     ///< with the gain in it; 0 leaves the memory as it is
    double* memory;  ///< K α
  };

  const PointRun* runs;
  Index field_points;
  int components;
  const double* displacement;
  const double* velocity;
  double* whole;
  double* part;  ///< `whole` again if there is none
  double* out;
  double scale;
  SpringMix instant{};  ///< how all springs together answer at once
  int arm_count = 0;
  Arm arms[most_solids] = {};
  double* terms[most_sums] = {};

  /// All in one loop, so that the fields come from the memory side by side.
  template <class Access, class Real>
  KOKKOS_FORCEINLINE_FUNCTION void relax(Index i, Access at, Real (&sums)[most_sums]) const {
    const Real u = at.load(displacement + i);
    const Real v = at.load(velocity + i);
    const Real a = at.load(whole + i);
    const Real b = at.load(part + i);
    sums[whole_displaced] += u * a;
    sums[whole_moved] += v * a;
    sums[part_displaced] += u * b;
    sums[part_moved] += v * b;
    Real force = -instant.of_whole * a - instant.of_part * b;
    DUALDYN_UNROLL
    for (int l = 0; l < most_solids; ++l) {
      if (l == arm_count) break;
      const Arm& arm = arms[l];
      const Real held = at.load(arm.memory + i);
      sums[first_memory + l] += u * held;
      force += arm.gain * held;
      at.store(arm.memory + i,
               held + arm.rate * (arm.mix.of_whole * a + arm.mix.of_part * b - held));
    }
    at.store(out + i, at.load(out + i) + scale * force);
    at.store(whole + i, Real{});
    at.store(part + i, Real{});
  }

  template <class Worker>
  KOKKOS_FUNCTION void operator()(const Worker& team, Index task) const {
    double sums[most_sums] = {};
    for (int c = 0; c < components; ++c) {
      const Index first = c * field_points + runs[task].first;
      team.sum_each(runs[task].count, sums,
                    [&](Index i, auto access, auto& parts) { relax(first + i, access, parts); });
    }
    if (!team.leads()) return;
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < most_sums; ++k) {
      if (terms[k] != nullptr) terms[k][task] = sums[k];
    }
  }
};

/// The patches that have the same springs, on all ranks.
struct SpringGroup {
  Relaxation relaxation;
  /// The Kronecker path has far fewer terms for the P-wave modulus alone. The law of the other
  /// kernels needs a shear modulus.
  ModuliPart part;
  bool needs_part;
  std::vector<ArmEnergy> energies;
  Array<PointRun> runs{};

  SpringMix mix(const Relaxation::Spring& spring) const {
    return part == ModuliPart::p_wave ? SpringMix{spring.shear, spring.p_wave - spring.shear}
                                      : SpringMix{spring.p_wave, spring.shear - spring.p_wave};
  }
  Index sum_count() const { return ArmKernel::first_memory + static_cast<Index>(energies.size()); }
};

class AttenuatedForce final : public Force {
 public:
  AttenuatedForce(const Model& model, const Domain& domain, const FieldAlgebra& algebra,
                  Operator& stiffness, const StiffnessMaker& make_stiffness)
      : Force({}),
        executor_(algebra.executor()),
        components_(domain.components()),
        points_(domain.points()),
        stiffness_(stiffness),
        whole_(algebra.allocate("dualdyn::internal_force")),
        part_(whole_) {
    find_groups(model, domain);
    traits_.needs_velocity = true;
    for (const SpringGroup& group : groups_) {
      traits_.sums += group.sum_count();
      traits_.stiffening = std::max(traits_.stiffening, group.relaxation.stiffening);
      while (memories_.size() < group.energies.size())
        memories_.push_back(algebra.allocate("dualdyn::arm_memory"));
    }
    if (part_spaces_.empty()) return;
    part_stiffness_ = make_stiffness(part_spaces_);
    part_ = algebra.allocate("dualdyn::internal_force_part");
  }

  void add(const ForceState& state, const double* /*time_factors*/, double scale, const Field& out,
           const ForceSums& sums) override {
    multiply(state.displacement, sums.readings);
    double* slots = sums.own;
    for (const SpringGroup& group : groups_) {
      ArmKernel kernel = kernel_of(group, state.displacement, state.velocity, out, scale);
      for (int l = 0; l < kernel.arm_count; ++l) {
        const ArmStep step(group.relaxation.arms[l].time, state.step_behind, state.step_ahead);
        ArmKernel::Arm& arm = kernel.arms[l];
        arm.gain = step.gain;
        arm.rate = state.commits ? step.rate * step.gain : 0.0;
        kernel.instant.of_whole += arm.gain * arm.mix.of_whole;
        kernel.instant.of_part += arm.gain * arm.mix.of_part;
      }
      Total totals[ArmKernel::most_sums];
      for (Index k = 0; k < group.sum_count(); ++k) totals[k].slot = slots++;
      const auto terms = executor_.terms_for(static_cast<Index>(group.runs.size()), totals);
      std::copy(terms.begin(), terms.end(), kernel.terms);
      executor_.run("dualdyn::relax_arms", static_cast<Index>(group.runs.size()), kernel);
    }
  }

  void begin(const Field& displacement, const Field& /*scratch*/) override {
    multiply(displacement, {});
    for (const SpringGroup& group : groups_) {
      executor_.run("dualdyn::relax_arms", static_cast<Index>(group.runs.size()),
                    kernel_of(group, displacement, displacement, whole_, 0.0));
    }
  }

  HeldEnergy read(const ReadLevel& level, const double* sums) override {
    HeldEnergy all;
    for (SpringGroup& group : groups_) {
      const auto combined = [&](const Relaxation::Spring& spring, int of_whole, int of_part) {
        const SpringMix mix = group.mix(spring);
        return mix.of_whole * sums[of_whole] + mix.of_part * sums[of_part];
      };
      all.stored += (combined(group.relaxation.relaxed, ArmKernel::whole_displaced,
                              ArmKernel::part_displaced) -
                     sums[ArmKernel::whole_displaced]) /
                    2;
      for (std::size_t l = 0; l < group.energies.size(); ++l) {
        const Relaxation::Arm& arm = group.relaxation.arms[l];
        ArmEnergy next = group.energies[l];
        const HeldEnergy own = next.advance(
            ArmStep(arm.time, level.behind, level.ahead),
            {combined(arm.spring, ArmKernel::whole_displaced, ArmKernel::part_displaced),
             level.behind * combined(arm.spring, ArmKernel::whole_moved, ArmKernel::part_moved),
             sums[ArmKernel::first_memory + l]},
            level.is_first);
        all = all + own;
        if (!level.of_peek) group.energies[l] = next;
      }
      sums += group.sum_count();
    }
    return all;
  }

  void visit_state(StateVisitor& visit) override {
    for (std::size_t l = 0; l < memories_.size(); ++l)
      visit.field(message("arm_force_", l), memories_[l], Copies::add_up);
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      for (std::size_t l = 0; l < groups_[i].energies.size(); ++l)
        groups_[i].energies[l].visit_state(visit, message("arm_", i, "_", l));
    }
  }

 private:
  void find_groups(const Model& model, const Domain& domain);

  void multiply(const Field& displacement, const Readings& readings) {
    stiffness_.add(1.0, displacement, whole_, readings);
    if (part_stiffness_) part_stiffness_->add(1.0, displacement, part_, {});
  }

  /// As it is, it relaxes the arms fully.
  ArmKernel kernel_of(const SpringGroup& group, const Field& displacement, const Field& velocity,
                      const Field& out, double scale) const {
    ArmKernel kernel{group.runs.data(),
                     points_,
                     components_,
                     displacement.data(),
                     velocity.data(),
                     whole_.data(),
                     (group.needs_part ? part_ : whole_).data(),
                     out.data(),
                     scale,
                     group.mix(group.relaxation.relaxed)};
    for (const Relaxation::Arm& arm : group.relaxation.arms) {
      kernel.arms[kernel.arm_count] = {group.mix(arm.spring), 0.0, 1.0,
                                       memories_[kernel.arm_count].data()};
      ++kernel.arm_count;
    }
    return kernel;
  }

  const Executor& executor_;
  int components_;
  Index points_;
  Operator& stiffness_;
  std::vector<SpringGroup> groups_;
  std::vector<Space> part_spaces_;
  std::unique_ptr<Operator> part_stiffness_;
  Field whole_;  // K u during a step, and zero between steps
  Field part_;   // likewise
  std::vector<Field> memories_;
};

void AttenuatedForce::find_groups(const Model& model, const Domain& domain) {
  // A restart may change the kernel, so the groups do not depend on that.
  Model any_kernel = model;
  any_kernel.scheme.kernel = Kernel::automatic;
  std::map<std::pair<int, Kernel>, std::vector<int>> patches;
  for (const Space& patch : domain.patches())
    patches[{material_number(model, patch.number()), force_path(any_kernel, patch.number())}]
        .push_back(patch.number());
  const Index per_task = executor_.entries_per_task();
  for (const auto& [kind, numbers] : patches) {
    const bool is_kronecker = force_path(model, numbers.front()) == Kernel::kronecker;
    SpringGroup& group = groups_.emplace_back(
        SpringGroup{find_relaxation(model, kind.first),
                    is_kronecker ? ModuliPart::p_wave : ModuliPart::shear,
                    has_two_losses(domain.patches()[numbers.front()].material()),
                    {}});
    group.energies.resize(group.relaxation.arms.size());
    std::vector<PointRun> runs;
    for (const int number : numbers) {
      const Space* space = domain.space_of(number);
      if (space == nullptr) continue;
      if (group.needs_part) part_spaces_.push_back(space->with_moduli(group.part));
      for (Index done = 0; done < space->points(); done += per_task)
        runs.push_back(
            {space->offset() + done, static_cast<int>(std::min(per_task, space->points() - done))});
    }
    group.runs = upload("dualdyn::arm_runs", runs);
  }
}

}  // namespace

std::unique_ptr<Force> make_attenuated_force(const Model& model, const Domain& domain,
                                             const FieldAlgebra& algebra, Operator& stiffness,
                                             const StiffnessMaker& make_stiffness) {
  return std::make_unique<AttenuatedForce>(model, domain, algebra, stiffness, make_stiffness);
}

}  // namespace dualdyn
