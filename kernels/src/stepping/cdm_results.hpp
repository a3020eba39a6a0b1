#pragma once

#include <vector>

#include "stepping/integrator.hpp"

namespace dualdyn {

/// Where central differences put what in a StepData.
struct CdmLayout {
  /// Energies are doubled. A force's power is its product with the velocity half a step behind, and
  /// with that half a step ahead.
  enum {
    strain = StepData::first_own,
    plastic_loss,       ///< so far, and not doubled
    viscous_loss,       ///< likewise
    kinetic,            ///< π⁻ᵀ P π⁺
    half_step_kinetic,  ///< π⁺ᵀ P π⁺
    loss_behind,        ///< to stiffness damping, dashpots and layers
    loss_ahead,
    work_behind,  ///< of the forces of the host
    work_ahead,
    first_load  ///< F · u for each term
  };

  CdmLayout(const Force::Traits& forces, Index probe_values, const PrescribedMotions& motions)
      : first_of_forces(first_load + forces.time_factors),
        first_probe(first_of_forces + forces.sums),
        before_forces(first_probe + probe_values),
        after_forces(before_forces + motions.functionals().size()),
        sums(after_forces + motions.functionals().size()),
        first_rate(forces.time_factors),
        time_factors(first_rate + motions.size()) {}

  Index first_of_forces;  ///< those that the forces read themselves
  Index first_probe;      ///< of the next level
  Index before_forces;    ///< PrescribedMotions::functionals of the momentum
  Index after_forces;
  Index sums;
  Index first_rate;  ///< the time factors are the loads' factors, and then the motions' ġ ahead
  Index time_factors;
};

/// The host's side of central differences: turns the sums of the steps into energies, probes and
/// reactions.
///
/// The energy ½ π⁻ᵀ P π⁺ + ½ uᵀ K u changes by exactly the trapezoidal work of the other forces.
class CdmResults {
 public:
  /// With the probes a step before the start and at it, and the motions' rates between the two.
  CdmResults(const CdmLayout& layout, double mass_damping, int components,
             std::vector<double> probes_before, std::vector<double> probes_now,
             std::vector<double> rates);

  void read(const Level& level, const StepData& data, const PrescribedMotions& motions,
            const HeldEnergy& held, Sample& sample);

  /// The motions' ġ at the last level that was read.
  const std::vector<double>& mean_rates() const { return mean_rates_; }

  void visit_state(StateVisitor& visit, bool with_pending_work);

 private:
  /// Twice the kinetic energy of the motions, and the power that mass damping takes from them.
  struct MotionTerms {
    double kinetic = 0.0;
    double loss_behind = 0.0;
    double loss_ahead = 0.0;
  };

  void read_loads(const StepData& data);
  MotionTerms read_motions(const Level& level, const StepData& data,
                           const PrescribedMotions& motions, Sample& sample);
  void read_probes(const Level& level, const StepData& data, Sample& sample);

  CdmLayout layout_;
  double alpha_;
  int components_;
  bool started_ = false;
  double work_ = 0.0;
  double dissipated_ = 0.0;
  double pending_loss_ = 0.0;  // the power that the last level knew of the step after it
  double pending_work_ = 0.0;  // likewise of the forces that report their work
  std::vector<double> load_factors_;
  std::vector<double> load_products_;
  std::vector<double> probes_before_;
  std::vector<double> probes_now_;
  std::vector<double> rates_;
  std::vector<double> motion_forces_;
  std::vector<double> mean_rates_;
  std::vector<double> accelerations_;   // g̈ + α ġ; scratch that spares a step an allocation
  std::vector<double> turning_forces_;  // likewise
};

}  // namespace dualdyn
