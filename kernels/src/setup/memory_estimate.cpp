#include <algorithm>
#include <cmath>

#include <dualdyn/properties.hpp>

#include "material.hpp"
#include "operators/kernel_choice.hpp"
#include "runtime/parallel.hpp"
#include "runtime/simd.hpp"
#include "spectra/arnoldi.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// Sizes of the refined model.
struct Counts {
  double points = 1.0;
  double gauss_points = 1.0;
  double force_points = 1.0;
  double table_numbers = 0.0;
};

Counts count(const Model& model) {
  const Patch& patch = model.patches.front();
  Counts counts;
  for (int d = 0; d < patch.dimension(); ++d) {
    const double order = refined_degree(patch, model.refinement, d) + 1.0;
    const auto [elements, points] = refined_counts(patch, model.refinement, d);
    const double gauss = order * elements;
    // Half the dimension of the space that the rule integrates, and a little for each block.
    const double reduced = std::min(gauss, (points + (order - 1) * elements) / 2 * 1.01 + 0.5);
    const bool full = model.scheme.quadrature == Quadrature::gauss || order == 2.0;
    const double padding = d == 0 ? lanes<double> / 2.0 : 0.0;
    counts.points *= points;
    counts.gauss_points *= gauss + padding;
    counts.force_points *= (full ? gauss : reduced) + padding;
    counts.table_numbers += 10 * order * gauss;
  }
  return counts;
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
    default:
      return 1;
  }
}

double integrator_fields(const Model& model, TimeScheme scheme) {
  if (scheme == TimeScheme::cdm4) {
    const auto spread = std::count_if(model.loads.begin(), model.loads.end(),
                                      [](const Load& load) { return load.kind == LoadKind::body; });
    return 7 + static_cast<double>(spread + model.ground_motions.size());
  }
  return scheme == TimeScheme::rk4 ? 8 : 4;
}

}  // namespace

double memory_bytes(const Model& model, const TimeStepping& stepping) {
  validate(model);
  const Patch& patch = model.patches.front();
  const MaterialField material(model.materials.front(), patch.dimension());
  const Counts counts = count(model);
  const double dimension = patch.dimension();
  const double field = counts.points * material.components();
  const bool rational = !patch.weights().empty();
  const Kernel kernel = choose_kernel(model);
  const bool reference = kernel == Kernel::reference;
  const bool uniform = has_uniform_mass(model);
  const Mass mass = model.scheme.mass;

  const double law = material.components() == 1
                         ? dimension * (dimension + 1) / 2
                         : dimension * dimension + (material.uniform_poisson() ? 0 : 1);
  const double word = model.scheme.precision == Precision::single_precision ? 0.5 : 1.0;
  const double per_force_point = reference ? 12.0 : word * (law + (rational ? dimension : 0.0));
  const auto body_loads =
      std::count_if(model.loads.begin(), model.loads.end(),
                    [](const Load& load) { return load.kind == LoadKind::body; });
  const double slabs = 0.7 * field;
  const double stiffness =
      kernel == Kernel::kronecker ? 0.0 : per_force_point * counts.force_points + slabs;
  // The weights, the row sums and the diagonal.
  const bool has_sums = !uniform || !model.ground_motions.empty() || mass == Mass::row_sum;
  const double per_point = (rational ? 1 : 0) + (has_sums ? 1 : 0) + (uniform ? 0 : 1) +
                           (mass == Mass::inverse_gram ? 2 : 0);
  const double always = counts.points * per_point + (reference ? 2 * field : 0.0) +
                        counts.table_numbers + std::min(6e5, 3e4 + 3 * field) * worker_count();
  const double consistent_mass = uniform ? 0.0 : (reference ? 12 : 1) * counts.gauss_points + slabs;
  const bool keeps_mass = mass == Mass::consistent || model.scheme.corrections > 0;
  const double fields = mass_fields(model.scheme) + integrator_fields(model, stepping.integrator) +
                        static_cast<double>(body_loads);
  const double running = stiffness + field * fields + (keeps_mass ? consistent_mass : 0.0);
  const bool projects = !is_zero(model.initial.displacement) || mass == Mass::dual_row_sum;
  const double projecting =
      projects ? consistent_mass + (4 + mass_fields(model.scheme)) * field : 0.0;
  return std::ceil(sizeof(double) * (always + std::max(running, projecting)));
}

}  // namespace dualdyn
