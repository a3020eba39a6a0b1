#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <dualdyn/properties.hpp>

#include "domain.hpp"
#include "fields/halo.hpp"
#include "mass/modified_mass.hpp"
#include "mass/schemes.hpp"
#include "system/exact_duals.hpp"

namespace dualdyn {

struct PatchIntegral;

/// The operators of a model, in the kernels that its scheme asks for. Ranks that share one must
/// make the same calls, inside Communicator::together.
class System {
 public:
  explicit System(const Model& model, const Execution& execution = {});
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  const Domain& domain() const { return domain_; }
  const Scheme& scheme() const { return scheme_; }
  bool linear() const { return linear_; }
  Executor& executor() { return executor_; }
  const FieldAlgebra& algebra() const { return algebra_; }

  const Communicator& ranks() const { return executor_.ranks(); }

  /// Null on one rank alone.
  const Halo* halo() const { return halo_.get(); }

  /// Each patch's own, one per control point. Found on first use: a uniform mass needs none.
  const Field& row_sum_masses() const;

  /// The same as parts that add up over the ranks.
  const Field& mass_shares() const;

  /// The scheme's P, with all its corrections.
  InverseMass& inverse_mass();

  /// The same without the correction for the curved mass.
  InverseMass& uncorrected_mass() { return inverse_mass_ ? *inverse_mass_ : dual_mass(); }

  /// Exact duals for M + time · C, where C bounds that of dashpots on these sides, and is the same
  /// on a flat side of one material that is normal to an axis. Null for any other mass.
  std::unique_ptr<InverseMass> make_mass_with_dashpots(const std::vector<Side>& sides,
                                                       double time) const;

  /// The scheme's exact duals without the supports.
  std::unique_ptr<InverseMass> make_unsupported_exact_duals() const;

  /// That correction; null if the scheme has none, or no patch needs it.
  const CurvedMass* curved_mass() const { return curved_mass_ ? &*curved_mass_ : nullptr; }

  /// τ K + C, for that C and the stiffness.
  MassModification mass_modification(double tau);

  /// A cheap inverse mass that is close to the consistent one.
  std::shared_ptr<InverseMass> preconditioner();

  /// The balanced mass of approximate duals, whatever the scheme. Built on first use.
  InverseMass& dual_mass();
  std::unique_ptr<InverseMass> make_dual_mass(Supports supports);

  /// The internal force. Built on first use, so that projections can come and go before it takes
  /// its memory.
  Operator& stiffness();

  /// The same for some of the spaces, whose moduli may have been changed. They must outlive it.
  std::unique_ptr<Operator> make_stiffness(const std::vector<Space>& spaces) const {
    return make_stiffness(spaces, nullptr);
  }

  /// The same from the strains at the quadrature points, on every patch. Its round-off in a soft
  /// mode grows with ω_max / ω, and that of the Kronecker path with the square.
  std::unique_ptr<Operator> make_pointwise_stiffness() const;

  /// Those of `stiffness`, on this rank.
  std::vector<InternalVariables> internal_variables() const;

  /// The least time in which a P wave crosses an element. Only a model with history has it.
  double crossing_time() const { return crossing_time_; }

  /// Whether the internal force of any patch takes this path: tile, kronecker or reference.
  bool uses(Kernel path) const;

  /// With degree + 1 Gauss points, or with the lean rule if the scheme has that.
  std::unique_ptr<Operator> make_consistent_mass() const;

  /// The same, which is not made anew if the system has it.
  std::shared_ptr<Operator> consistent_mass() const;

  /// All but the highest frequency and the critical step, which find_properties adds.
  Properties basic_properties();

  /// Where the reading `inversion` says that det F <= 0, in words.
  std::string describe_inversion(double reading) const;

 private:
  /// Null for the plain dual mass.
  std::unique_ptr<InverseMass> make_inverse_mass();
  /// With the joints, and with the slides where the supports are held.
  std::unique_ptr<InverseMass> joined(std::unique_ptr<InverseMass> patches,
                                      Supports supports = Supports::held,
                                      bool diagonal = false) const;
  void make_curved_mass();
  /// Unless `has_mass` is null, it takes the curved mass along where it can, and says if that is
  /// all.
  std::unique_ptr<Operator> make_stiffness(const std::vector<Space>& spaces, bool* has_mass) const;
  std::unique_ptr<Operator> make_shell_stiffness() const;
  /// Appends the operators of the `tiled` parts, and of the pressure of all the spaces.
  void add_tiles_and_pressures(const std::vector<Space>& spaces, std::vector<PatchIntegral> tiled,
                               Precision precision,
                               std::vector<std::unique_ptr<Operator>>& terms) const;
  std::unique_ptr<Operator> make_mass(bool with_uniform_patches) const;
  bool uniform_mass() const;
  double total_mass() const;

  Scheme scheme_;
  Executor executor_;
  Domain domain_;
  std::vector<std::string> mesh_warnings_;
  bool linear_;
  Precision precision_;
  std::unique_ptr<Halo> halo_;
  FieldAlgebra algebra_;
  std::vector<Kernel> paths_;     // per patch
  std::vector<double> inertias_;  // per patch: ρ |det J| if that is constant, and else 0
  double crossing_time_ = 0.0;
  Index dofs_ = 0;
  Index free_dofs_ = 0;
  mutable Field mass_shares_;
  mutable Field masses_;
  Field diagonal_;
  std::optional<ExactDuals> exact_duals_;
  std::unique_ptr<InverseMass> dual_mass_;
  std::unique_ptr<InverseMass> inverse_mass_;
  std::optional<CurvedMass> curved_mass_;
  std::optional<ModifiedMass> corrected_mass_;
  std::unique_ptr<Operator> stiffness_;
  bool stiffness_has_mass_ = false;
};

}  // namespace dualdyn
