#include <algorithm>
#include <cmath>

#include <dualdyn/properties.hpp>

#include "kernel_choice.hpp"
#include "material.hpp"
#include "materials/law_choice.hpp"
#include "relaxation.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"
#include "shells/shell_interior.hpp"
#include "spectra/arnoldi.hpp"
#include "stepping/integrator.hpp"
#include "system/model_forces.hpp"
#include "tiles/gpu/team_tiling.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// Sizes of the refined model.
struct Counts {
  double points = 1.0;
  double gauss_points = 1.0;
  double force_points = 1.0;
  double sparse_points = 1.0;
  double table_numbers = 0.0;
  double inner_points = 1.0;
  double element_points = 1.0;  ///< the control points of one element
  Point force_grid{1.0, 1.0, 1.0};
  Point gauss_grid{1.0, 1.0, 1.0};
};

Counts count(const Model& model, int number) {
  const Patch& patch = model.patches[number];
  Counts counts;
  for (int d = 0; d < patch.dimension(); ++d) {
    const double order = refined_degree(patch, model.refinement, d) + 1.0;
    const auto [elements, points] = refined_counts(model, number, d);
    const double gauss = order * elements;
    // Half the dimension of the space that the rule integrates, and a little for each block.
    const double reduced =
        is_shell(model) && order == 3.0
            ? 2 * elements
            : std::min(gauss, (points + (order - 1) * elements) / 2 * 1.01 + 0.5);
    const bool full = model.scheme.quadrature == Quadrature::gauss || order == 2.0;
    // The lean rule has a new block after each repeated knot, and after every hundred elements.
    const KnotVector& own = patch.knots()[d];
    const auto spans = static_cast<Index>(own.breaks().size()) - 1;
    const Index repeats = own.degree() + 1.0 < order
                              ? spans - 1
                              : std::min(spans - 1, own.size() - own.degree() - spans);
    const double blocks = static_cast<double>(repeats) + 1 + elements / 100;
    const bool lean = model.scheme.quadrature == Quadrature::lean;
    const double sparse = order < 5 ? reduced
                                    : std::min(gauss, (order == 5                ? 2.25
                                                       : elements <= 10 * blocks ? 1.75
                                                                                 : 1.25) *
                                                              elements +
                                                          (order + 0.5) * blocks);
    // The direction of the SIMD lanes is padded. The lean kernel has them in z.
    const auto padding = [&](int lanes) { return d == lanes ? 4.0 : 0.0; };
    counts.points *= points;
    counts.inner_points *= points - 2;
    counts.element_points *= order;
    counts.gauss_grid[d] = lean ? sparse : gauss;
    counts.force_grid[d] = full ? gauss : lean ? sparse : reduced;
    counts.gauss_points *= counts.gauss_grid[d] + padding(0);
    counts.force_points *= counts.force_grid[d] + padding(lean && patch.dimension() == 3 ? 2 : 0);
    counts.sparse_points *= (order == 2.0 ? elements : points + elements / 2) + padding(0);
    counts.table_numbers += 10 * order * gauss;
  }
  return counts;
}

/// The control points of all the tiles of teams on a grid, each of which has its own sums.
double team_tile_points(const Model& model, int number, const Point& grid) {
  const Patch& patch = model.patches[number];
  Index3 size{};
  for (int d = 0; d < 3; ++d) size[d] = static_cast<Index>(std::min(grid[d], 1e6));
  const Index3 most = tile_points(patch.dimension(), tile_layers(patch.dimension(), size));
  double total = 1.0;
  for (int d = 0; d < patch.dimension(); ++d) {
    const double cuts = std::ceil(grid[d] / static_cast<double>(most[d])) - 1;
    total *= refined_counts(model, number, d).points +
             cuts * (refined_degree(patch, model.refinement, d) + 1);
  }
  return total;
}

/// The whole fields that the inverse mass keeps, or that Arnoldi's method needs for it.
double mass_fields(const Scheme& scheme) {
  switch (scheme.mass) {
    case Mass::dual:
      return scheme.corrections > 0 ? 3 : 0;
    case Mass::dual_row_sum:
      return 2 + 2 * arnoldi_vectors;
    case Mass::consistent:
      return 4;
    case Mass::inverse_gram:
      return scheme.corrections > 0 ? 3 : 1;
    default:
      return 1;
  }
}

/// Of the sides of the patches, if these were stacked to a cube.
double joined_fraction(const Model& model) {
  if (!model.joining.enabled) return 0.0;
  return 1 - std::pow(model.patches.size(), -1.0 / model.patches.front().dimension());
}

/// The numbers that the operators of one patch store.
struct Stored {
  double stiffness = 0.0;
  double consistent_mass = 0.0;
  double tables = 0.0;
  double sides = 0.0;        ///< if all of them were joined
  double probe_terms = 0.0;  ///< of one probe, in the patch of the highest degree
};

/// Its tiles have sums of their own. Any side may be a hinge, with about two points per element.
double shell_numbers(const Model& model, int number, const Counts& counts, bool teams) {
  const bool rational = !model.patches[number].weights().empty();
  const double order = std::sqrt(counts.element_points);
  const double sums = teams ? std::pow(1 + (order - 1) * order / 16, 2) : 1.3;
  return shell_point_numbers(material_of(model, number), rational) * counts.force_points +
         (3 * sums + (rational ? 1 : 0) + (teams ? order * order : 0.0)) * counts.points +
         (counts.points - counts.inner_points) * order * (60 + 12 * order) +
         static_cast<double>(model.contacts.size()) * counts.points * 100;
}

void add_stored(const Model& model, int number, Stored& stored) {
  const Patch& patch = model.patches[number];
  const MaterialField material = material_of(model, number);
  const Counts counts = count(model, number);
  const bool rational = !patch.weights().empty();
  const Kernel path = force_path(model, number);
  // What tiles share. Those of teams are small.
  const bool teams = separate_memory || model.scheme.kernel == Kernel::team;
  const auto shared = [&](const Point& grid) {
    return material.components() *
           (teams ? team_tile_points(model, number, grid) : 0.7 * counts.points);
  };

  const int law =
      material.is_shell() ? 0 : stiffness_law(material, patch, material.parts().front())->data_size;
  const double word = force_precision(model) == Precision::single_precision ? 0.5 : 1.0;
  const double per_point = path == Kernel::reference
                               ? 17.0 + (is_plastic(material.given()) ? 9 : 0)
                               : word * (law + (rational ? patch.dimension() : 0) +
                                         (model.scheme.quadrature == Quadrature::lean ? 1 : 0));
  if (material.is_shell())
    stored.stiffness += shell_numbers(model, number, counts, teams);
  else if (path != Kernel::kronecker)
    stored.stiffness += (has_two_losses(material) ? 2 : 1) *
                        (per_point * counts.force_points + shared(counts.force_grid));
  if (material.parts().size() > 1) {
    stored.stiffness += (path == Kernel::reference ? 22 : 21) * counts.sparse_points +
                        (teams ? shared(counts.force_grid) : 0.0);
  }
  // A surface element has about four points of contact, each with up to 16 numbers.
  stored.stiffness += static_cast<double>(model.contacts.size()) *
                      (counts.points - counts.inner_points) * 80 * (1 - joined_fraction(model));
  if (!has_uniform_mass(model, number))
    stored.consistent_mass +=
        (path == Kernel::reference ? 17 : 1) * counts.gauss_points + shared(counts.gauss_grid);
  stored.tables += counts.table_numbers + 2e3 + (rational ? (teams ? 2 : 1) * counts.points : 0.0);
  // A point of a joint keeps a row of the duals, and the set-up keeps several lists of them.
  const double order = std::pow(counts.element_points, 1.0 / patch.dimension());
  stored.sides += (counts.points - counts.inner_points) * material.components() * (17 + 5 * order);
  stored.probe_terms = std::max(stored.probe_terms, counts.element_points * material.components());
}

}  // namespace

double memory_bytes(const Model& model, const TimeStepping& stepping) {
  validate(model);
  Stored stored;
  for (int patch = 0; patch < static_cast<int>(model.patches.size()); ++patch)
    add_stored(model, patch, stored);
  const double points = control_point_count(model);
  const double field = points * component_count(model);
  const Mass mass = model.scheme.mass;
  const bool uniform = stored.consistent_mass == 0.0;
  const bool moved = !model.prescribed_motions.empty();

  // The row sums and the diagonal.
  const bool has_sums = !uniform || !model.ground_motions.empty() || mass != Mass::dual || moved ||
                        model.patches.size() > 1;
  const double always =
      points * ((has_sums ? 1 : 0) + (uniform ? 0 : 1) + (mass == Mass::inverse_gram ? 3 : 0)) +
      (model.scheme.kernel == Kernel::reference ? 2 * field : 0.0) + stored.tables +
      joined_fraction(model) * stored.sides +
      static_cast<double>(model.probes.size()) * (800 + 6 * stored.probe_terms) +
      std::min(6e5, 3e4 + 3 * field) * worker_count();
  const bool keeps_mass = mass == Mass::consistent || model.scheme.corrections > 0;
  const double running = stored.stiffness + (keeps_mass ? stored.consistent_mass : 0.0) +
                         field * (mass_fields(model.scheme) + force_needs(model).fields +
                                  integrator_type(stepping.integrator).field_count(model));
  const bool projects = !is_zero(model.initial.displacement) || mass == Mass::dual_row_sum ||
                        (moved && mass != Mass::dual);
  const double projecting =
      (projects ? stored.consistent_mass : 0.0) +
      (projects || moved ? ((moved ? 9 : 4) + mass_fields(model.scheme)) * field : 0.0);
  return std::ceil(sizeof(double) * (always + std::max(running, projecting)));
}

}  // namespace dualdyn
