#pragma once

#include <memory>
#include <vector>

#include "stepping/integrator.hpp"

namespace dualdyn {

/// The leapfrog on the displacement u at whole steps and the momentum π at half steps:
///
///     π⁺ = π⁻ + Δt (f - K u - α (π⁺ + π⁻) / 2),    u ← u + Δt P π⁺.
///
/// The energy ½ π⁻ᵀ P π⁺ + ½ uᵀ K u changes by exactly the trapezoidal work of the other forces.
class CentralDifferences final : public Integrator {
 public:
  /// `modified_stiffness` replaces K if it is given.
  explicit CentralDifferences(Start start, std::unique_ptr<Operator> modified_stiffness = nullptr);

  void step(bool with_energy, Sample& sample) override;
  void peek(Sample& sample) override;
  const Field& displacement() const override { return displacement_; }
  const Field& velocity() override;

 private:
  /// What a step needs to know of the one before it.
  struct Ledger {
    bool started = false;
    double work = 0.0;
    double dissipated = 0.0;
    double pending_dissipation = 0.0;
    std::vector<double> load_factors;
    std::vector<double> load_products;  // F · u
    std::vector<Point> probes_before;
    std::vector<Point> probes_now;
  };

  /// One step on the given state. Energies need a copy of the old momentum in `before`.
  void take_step(const Field& displacement, const Field& momentum, const Field* before,
                 Ledger& ledger, Sample& sample);
  void add_loads(double time, double scale, const Field& displacement, const Field& momentum,
                 Ledger& ledger);
  void read_probes(const Field& displacement, Ledger& ledger, Sample& sample);

  const FieldAlgebra& algebra_;
  std::unique_ptr<Operator> modified_stiffness_;
  Operator& stiffness_;
  InverseMass& inverse_mass_;
  Loads loads_;
  Probes probes_;
  double step_;
  double half_damping_;  // α Δt / 2
  Field displacement_;
  Field momentum_;  // half a step behind
  Field spare_displacement_;
  Field spare_momentum_;
  Ledger ledger_;
  Ledger spare_ledger_;
  std::vector<Point> probes_next_;
};

}  // namespace dualdyn
