#include "system/system.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <dualdyn/error.hpp>

#include "absorbing_layers.hpp"
#include "algebra/combinations.hpp"
#include "damping_factors.hpp"
#include "fields/integrals.hpp"
#include "kernel_choice.hpp"
#include "kronecker/kronecker_operators.hpp"
#include "mass/balance.hpp"
#include "mass/sliding_mass.hpp"
#include "materials/law_choice.hpp"
#include "message.hpp"
#include "narrow_features.hpp"
#include "reference/reference.hpp"
#include "resolution.hpp"
#include "shell_warnings.hpp"
#include "shells/shell_operator.hpp"
#include "step_place.hpp"
#include "tiles/quadrature_operator.hpp"

namespace dualdyn {
namespace {

Execution with_schedule(Execution execution, const Scheme& scheme) {
  execution.teams = execution.teams || scheme.kernel == Kernel::team;
  return execution;
}

/// Throws InputError for a scheme that needs whole patches.
const Model& fit_for(const Communicator& ranks, const Model& model) {
  const auto refuse = [&](const char* key, const char* reason, const char* instead) {
    throw InputError(key, message(reason, ", so it cannot be shared by ", ranks.size(),
                                  " ranks; use one rank, or \"", instead, "\""));
  };
  if (ranks.alone()) return model;
  if (model.scheme.mass == Mass::dual_row_sum)
    refuse("scheme.mass", "dual-row-sum needs solves on whole patches for its start", "dual");
  if (model.scheme.kernel == Kernel::reference)
    refuse("scheme.kernel", "the reference kernel holds the whole refined patch", "auto");
  return model;
}

double sum_of(const FieldAlgebra& algebra, const Field& field) {
  const double* values = field.data();
  return algebra.sum(
      "dualdyn::total_mass", KOKKOS_LAMBDA(Index i) { return values[i]; });
}

}  // namespace

System::System(const Model& model, const Execution& execution)
    : scheme_(model.scheme),
      executor_(with_schedule(execution, scheme_)),
      domain_(fit_for(ranks(), model), ranks().share()),
      mesh_warnings_(narrow_feature_warnings(model, domain_)),
      linear_(is_linear(model)),
      precision_(force_precision(model)),
      halo_(ranks().alone() ? nullptr : std::make_unique<Halo>(executor_, domain_)),
      algebra_(executor_, domain_.points(), domain_.components(), halo()),
      dofs_(static_cast<Index>(ranks().sum(static_cast<double>(domain_.dofs())))),
      free_dofs_(static_cast<Index>(ranks().sum(static_cast<double>(domain_.free_dofs())))) {
  if (free_dofs_ == 0) {
    throw InputError("boundary",
                     "the supports fix every unknown; raise geometry.subdivisions or the degree");
  }
  const Phase phase("dualdyn::setup_mass");
  for (const Space& space : domain_.patches()) {
    paths_.push_back(force_path(model, space.number()));
    inertias_.push_back(has_uniform_mass(model, space.number()) ? uniform_inertia(space) : 0.0);
  }
  for (std::string& warning : layer_warnings(model, domain_))
    mesh_warnings_.push_back(std::move(warning));
  if (const auto warning =
          domain_.is_shell() ? shell_warning(domain_, scheme_.quadrature) : std::nullopt)
    mesh_warnings_.push_back(*warning);
  if (domain_.has_layers()) algebra_.scale_random(to_device(inverse_stretch_roots(domain_)));
  if (has_history(model)) crossing_time_ = find_step_place(domain_).crossing_time;
  inverse_mass_ = make_inverse_mass();
  uncorrected_mass();
  if (has_curved_correction(model)) make_curved_mass();
}

bool System::uses(Kernel path) const {
  return std::find(paths_.begin(), paths_.end(), path) != paths_.end();
}

bool System::uniform_mass() const {
  return std::find(inertias_.begin(), inertias_.end(), 0.0) == inertias_.end();
}

const Field& System::mass_shares() const {
  if (mass_shares_.size() == 0)
    mass_shares_ = to_device(dualdyn::row_sum_masses(domain_, inertias_));
  return mass_shares_;
}

const Field& System::row_sum_masses() const {
  if (!halo_) return mass_shares();
  if (masses_.size() == 0) {
    const FieldAlgebra scalars(executor_, domain_.points(), 1);
    masses_ = scalars.allocate("dualdyn::row_sum_masses");
    scalars.copy(mass_shares(), masses_);
    halo_->complete(masses_);
  }
  return masses_;
}

std::unique_ptr<InverseMass> System::joined(std::unique_ptr<InverseMass> patches, Supports supports,
                                            bool diagonal) const {
  if (domain_.has_joints()) {
    patches = make_joined_mass(executor_, domain_, std::move(patches), row_sum_masses(), diagonal,
                               supports);
  }
  if (domain_.slides().empty() || supports == Supports::ignored) return patches;
  return make_sliding_mass(algebra_, domain_, std::move(patches));
}

std::unique_ptr<InverseMass> System::make_inverse_mass() {
  switch (scheme_.mass) {
    case Mass::dual_row_sum:
      return make_dual_row_sum_mass(algebra_, domain_, *make_consistent_mass());
    case Mass::inverse_gram:
      exact_duals_.emplace(algebra_, domain_, halo(), row_sum_masses(), scheme_.end_masses);
      return joined(uses(Kernel::reference)
                        ? make_reference_gram_mass(algebra_, domain_, exact_duals_->diagonal())
                        : exact_duals_->make_inverse(scheme_.end_masses));
    case Mass::row_sum:
      return joined(make_row_sum_mass(algebra_, domain_, row_sum_masses(), halo()), Supports::held,
                    true);
    case Mass::consistent:
      return make_iterated_mass(algebra_, make_consistent_mass(), dual_mass(), scheme_.tolerance);
    case Mass::dual:
      break;
  }
  if (scheme_.corrections == 0) return nullptr;
  return make_corrected_mass(algebra_, make_consistent_mass(), dual_mass(), scheme_.corrections);
}

std::unique_ptr<InverseMass> System::make_dual_mass(Supports supports) {
  // The row sums of the lean rule are not quite those of the duals.
  if (uniform_mass() && scheme_.quadrature != Quadrature::lean)
    return joined(dualdyn::make_dual_mass(executor_, domain_, {}, inertias_, supports, halo()),
                  supports);
  if (diagonal_.size() == 0)
    diagonal_ = balanced_diagonal(executor_, domain_, row_sum_masses(), halo());
  return joined(uses(Kernel::reference) && supports == Supports::held
                    ? make_reference_dual_mass(algebra_, domain_, diagonal_)
                    : dualdyn::make_dual_mass(executor_, domain_, diagonal_, {}, supports, halo()),
                supports);
}

InverseMass& System::dual_mass() {
  if (!dual_mass_) dual_mass_ = make_dual_mass(Supports::held);
  return *dual_mass_;
}

InverseMass& System::inverse_mass() {
  if (!curved_mass_) return uncorrected_mass();
  // Built on first use: an integrator that corrects the mass itself has no need of its fields.
  if (!corrected_mass_)
    corrected_mass_.emplace(algebra_, uncorrected_mass(),
                            MassModification{nullptr, 0.0, curved_mass()});
  return *corrected_mass_;
}

std::unique_ptr<InverseMass> System::make_mass_with_dashpots(const std::vector<Side>& sides,
                                                             double time) const {
  if (!exact_duals_) return nullptr;
  ExactDuals::SideMasses masses;
  for (const Side& side : sides) {
    if (domain_.space_of(side.patch) == nullptr) continue;
    masses.emplace_back(side, dashpot_rates(domain_.patches()[side.patch], side));
    for (double& mass : masses.back().second) mass *= time;
  }
  return joined(exact_duals_->make_inverse(scheme_.end_masses, Supports::held, masses));
}

std::unique_ptr<InverseMass> System::make_unsupported_exact_duals() const {
  return joined(exact_duals_->make_inverse(scheme_.end_masses, Supports::ignored),
                Supports::ignored);
}

MassModification System::mass_modification(double tau) {
  Operator& matrix = stiffness();
  if (curved_mass_ && stiffness_has_mass_) curved_mass_->release_consistent();
  return {&matrix, tau, curved_mass(), stiffness_has_mass_};
}

std::shared_ptr<InverseMass> System::preconditioner() {
  if (exact_duals_) return joined(exact_duals_->make_inverse(false));
  return {&dual_mass(), [](InverseMass*) {}};
}

void System::make_curved_mass() {
  std::vector<const Space*> curved;
  for (const Space& space : domain_.spaces()) {
    if (inertias_[space.number()] == 0.0) curved.push_back(&space);
  }
  curved_mass_.emplace(
      algebra_, domain_, curved, [this] { return make_mass(false); },
      exact_duals_->plain_diagonal(), exact_duals_->work(), uncorrected_mass());
}

std::unique_ptr<Operator> System::make_stiffness(const std::vector<Space>& spaces,
                                                 bool* has_mass) const {
  GridMaker grid_of(scheme_.quadrature);
  std::vector<std::unique_ptr<Operator>> terms;
  std::vector<KroneckerSum> products;
  std::vector<PatchIntegral> tiled;
  std::vector<PatchIntegral> lean;
  // Then the mass has the same points and numbers as the stiffness.
  const bool lean_doubles =
      scheme_.quadrature == Quadrature::lean && precision_ == Precision::double_precision;
  std::size_t curved_masses = 0;  // that the stiffness does not take along
  for (const Space& space : spaces) {
    const bool corrected = has_mass != nullptr && curved_mass_ && inertias_[space.number()] == 0.0;
    curved_masses += corrected ? 1 : 0;
    const StressPart first = space.material().parts().front();
    if (paths_[space.number()] == Kernel::reference) {
      terms.push_back(
          make_reference_operator(executor_, space, grid_of(space), Form::stiffness, first));
    } else if (paths_[space.number()] == Kernel::kronecker) {
      products.push_back(kronecker_stiffness(space, grid_of.rules(space)));
    } else if (Grid grid = grid_of(space); !grid.empty()) {
      PatchIntegral part{{&space, std::move(grid)},
                         stiffness_law(space.material(), space.patch(), first)};
      bool is_lean = false;
      if constexpr (!separate_memory)
        is_lean = lean_doubles && !executor_.teams() && suits_lean_kernel(part);
      if (corrected && (is_lean || (lean_doubles && executor_.teams() && part.law->linear))) {
        part.mass_law = inertia_law(space.dimension(), space.components());
        --curved_masses;
      }
      (is_lean ? lean : tiled).push_back(std::move(part));
    }
  }
  if (has_mass != nullptr) *has_mass = curved_masses == 0;
  if (!products.empty())
    terms.push_back(make_kronecker_operator(executor_, "dualdyn::kronecker_force", products));
  add_tiles_and_pressures(spaces, std::move(tiled), precision_, terms);
  if constexpr (!separate_memory) {
    if (!lean.empty()) terms.push_back(make_lean_operator(executor_, lean));
  }
  return make_sum(std::move(terms));
}

std::unique_ptr<Operator> System::make_shell_stiffness() const {
  const std::vector<PatchGrid> grids = shell_grids(domain_, scheme_.quadrature);
  return make_shell_operator(executor_, domain_, scheme_.quadrature,
                             uses(Kernel::reference) ? make_reference_shell(executor_, grids)
                                                     : make_shell_tiles(executor_, grids));
}

void System::add_tiles_and_pressures(const std::vector<Space>& spaces,
                                     std::vector<PatchIntegral> tiled, Precision precision,
                                     std::vector<std::unique_ptr<Operator>>& terms) const {
  constexpr StressPart part = StressPart::pressure;
  GridMaker grid_of(scheme_.quadrature);
  const bool shares_tiles = !separate_memory && !executor_.teams();
  std::vector<PatchIntegral> apart;
  for (const Space& space : spaces) {
    if (space.material().parts().back() != part) continue;
    Grid grid = grid_of(space, part);
    if (paths_[space.number()] == Kernel::reference) {
      terms.push_back(as_pressure_pass(
          make_reference_operator(executor_, space, grid, Form::stiffness, part, crossing_time_)));
    } else if (!grid.empty()) {
      (shares_tiles ? tiled : apart)
          .push_back({{&space, std::move(grid)},
                      stiffness_law(space.material(), space.patch(), part, crossing_time_)});
    }
  }
  std::stable_sort(tiled.begin(), tiled.end(), [](const PatchIntegral& a, const PatchIntegral& b) {
    return a.space->number() < b.space->number();
  });
  if (!tiled.empty()) terms.push_back(make_quadrature_operator(executor_, tiled, precision));
  if (apart.empty()) return;
  terms.push_back(
      as_pressure_pass(make_quadrature_operator(executor_, apart, Precision::double_precision)));
}

std::vector<InternalVariables> System::internal_variables() const {
  std::vector<InternalVariables> all;
  if (stiffness_) stiffness_->list_variables(all);
  return all;
}

Operator& System::stiffness() {
  if (!stiffness_) {
    const Phase phase("dualdyn::setup_stiffness");
    stiffness_ = domain_.is_shell() ? make_shell_stiffness()
                                    : make_stiffness(domain_.spaces(), &stiffness_has_mass_);
  }
  return *stiffness_;
}

std::unique_ptr<Operator> System::make_pointwise_stiffness() const {
  GridMaker grid_of(scheme_.quadrature);
  std::vector<PatchIntegral> parts;
  for (const Space& space : domain_.spaces()) {
    if (Grid grid = grid_of(space); !grid.empty())
      parts.push_back(
          {{&space, std::move(grid)},
           stiffness_law(space.material(), space.patch(), space.material().parts().front())});
  }
  std::vector<std::unique_ptr<Operator>> terms;
  add_tiles_and_pressures(domain_.spaces(), std::move(parts), Precision::double_precision, terms);
  return make_sum(std::move(terms));
}

std::unique_ptr<Operator> System::make_mass(bool with_uniform_patches) const {
  GridMaker grid_of(domain_.patches().front().mass_quadrature());
  std::vector<std::unique_ptr<Operator>> terms;
  std::vector<KroneckerSum> products;
  std::vector<PatchIntegral> tiled;
  for (const Space& space : domain_.spaces()) {
    if (paths_[space.number()] == Kernel::reference) {
      terms.push_back(make_reference_operator(executor_, space, grid_of(space), Form::mass));
    } else if (inertias_[space.number()] != 0.0) {
      if (with_uniform_patches) products.push_back(kronecker_mass(space));
    } else if (Grid grid = grid_of(space); !grid.empty()) {
      tiled.push_back(
          {{&space, std::move(grid)}, inertia_law(space.dimension(), space.components())});
    }
  }
  if (!products.empty())
    terms.push_back(make_kronecker_operator(executor_, "dualdyn::kronecker_mass", products));
  if (!tiled.empty())
    terms.push_back(make_quadrature_operator(executor_, tiled, Precision::double_precision));
  return make_sum(std::move(terms));
}

std::unique_ptr<Operator> System::make_consistent_mass() const {
  return make_mass(true);
}

std::shared_ptr<Operator> System::consistent_mass() const {
  const auto is_curved = [](double inertia) { return inertia == 0.0; };
  if (curved_mass_ && std::all_of(inertias_.begin(), inertias_.end(), is_curved))
    return curved_mass_->consistent();
  return make_consistent_mass();
}

double System::total_mass() const {
  if (scheme_.mass == Mass::dual_row_sum && domain_.dimension() == 1)
    return mass_under_weighted_tests(domain_);
  if (!uniform_mass() && domain_.has_layers()) return ranks().sum(unstretched_mass(domain_));
  if (!uniform_mass()) return sum_of({executor_, domain_.points(), 1}, mass_shares());
  double mass = 0.0;
  for (const Space& space : domain_.patches())
    mass += space.material().inertia({}) * measure(space.patch());
  return mass;
}

Properties System::basic_properties() {
  Properties found;
  found.components = domain_.components();
  found.dofs = dofs_;
  found.free_dofs = free_dofs_;
  found.field_size = domain_.entries();
  found.mass = total_mass();
  found.resolved_frequency = resolved_frequency(domain_, scheme_);
  found.force_path = uses(Kernel::tile)        ? "tile"
                     : uses(Kernel::kronecker) ? "kronecker"
                                               : "reference";
  found.kernel = executor_.teams() && !uses(Kernel::reference) ? "team" : found.force_path;
  const bool single = precision_ == Precision::single_precision && uses(Kernel::tile);
  found.precision = single ? Precision::single_precision : Precision::double_precision;
  if (scheme_.precision != found.precision) {
    found.warnings.push_back(
        (uses(Kernel::tile) ? "this material" : "the " + found.force_path + " kernel") +
        " runs in double precision; only the tile kernel of a built-in linear material has single, "
        "and not with selective integration or in a shell");
  }
  if (curved_mass_ && curved_mass_->share() < 1.0) {
    found.warnings.push_back(message(
        "the mesh is too coarse somewhere for its curvature, weights or density, so the mass is "
        "corrected only by ",
        std::lround(100 * curved_mass_->share()), " %; the run is stable, but less accurate"));
  }
  found.warnings.insert(found.warnings.end(), mesh_warnings_.begin(), mesh_warnings_.end());
  found.symmetric = uncorrected_mass().symmetric();
  if (!found.symmetric) {
    found.warnings.emplace_back(
        "dual-row-sum is not symmetric on this model: it keeps no energy exactly, and some "
        "modes may grow at any step. mass = \"dual\" has neither fault");
  }
  return found;
}

std::string System::describe_inversion(double reading) const {
  const auto number = static_cast<Index>(reading) - 1;
  const Space& space = domain_.patches()[PointNumbering::patch(number)];
  const Grid grid = GridMaker(scheme_.quadrature)(
      space, PointNumbering::is_on_second(number) ? StressPart::pressure : StressPart::whole);
  const Index3 at = unflatten(PointNumbering::point(number), grid.size());
  Point parameter{};
  for (int d = 0; d < space.dimension(); ++d) {
    const KnotVector& knots = space.knots()[d];
    parameter[d] = (grid.rules[d].points[at[d]] - knots.front()) / (knots.back() - knots.front());
  }
  return message(domain_.is_shell() ? "its area collapses" : "det F <= 0",
                 " at the undeformed point ",
                 describe(space.patch().position(parameter), space.dimension()), ", in patch ",
                 space.number(), " at the parameter ", describe(parameter, space.dimension()));
}

}  // namespace dualdyn
