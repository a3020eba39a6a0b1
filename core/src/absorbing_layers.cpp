#include "absorbing_layers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <dualdyn/error.hpp>

#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

constexpr const char* layer_key = "boundary.absorbing_layer";

/// With fewer elements than this over the degree, a layer reflects more than about 1 %.
constexpr double least_elements_times_degree = 56.0;

double& share_of(std::vector<LayerShares>& shares, const Side& side) {
  return shares[side.patch][side.direction][side.upper ? 1 : 0];
}

/// The distance from a side to each of some equal steps of the parameter across it, as a mean over
/// the side.
std::vector<double> distances_from(const Patch& patch, const Side& side) {
  constexpr int steps = 256;
  const int across = side.direction;
  std::array<std::vector<double>, 3> points;
  for (int d = 0; d < patch.dimension(); ++d) {
    const int count = d == across ? steps : 7;
    for (int k = 0; k < count; ++k)
      points[d].push_back(knot_at(patch.knots()[d], (k + 0.5) / count));
  }
  const BasisTables tables = tabulate(patch.knots(), points);
  const Box all = whole({tables[0].size(), tables[1].size(), tables[2].size()});
  const double weight = (patch.knots()[across].back() - patch.knots()[across].front()) /
                        static_cast<double>(all.count());
  GridMap map(patch, tables, all);
  std::vector<double> distances(steps + 1);
  for_each_index(all, [&](const Index3& at) {
    const MappedPoint mapped = map(at);
    distances[side.upper ? steps - at[across] : at[across] + 1] +=
        weight * std::abs(mapped.determinant) / norm(mapped.adjugate[across]);
  });
  std::partial_sum(distances.begin(), distances.end(), distances.begin());
  return distances;
}

double share_for(const Patch& patch, const AbsorbingLayer& layer) {
  const std::vector<double> distances = distances_from(patch, layer.side);
  if (layer.thickness > distances.back() * (1 + 1e-3)) {
    throw InputError(layer_key, message("is ", layer.thickness, ", but the patch is only ",
                                        distances.back(), " thick at ", describe(layer.side),
                                        "; a layer lies inside the patches of its side"));
  }
  const auto beyond = std::lower_bound(distances.begin() + 1, distances.end() - 1, layer.thickness);
  const double steps = static_cast<double>(beyond - distances.begin()) -
                       (*beyond - layer.thickness) / (*beyond - beyond[-1]);
  return std::min(1.0, steps / static_cast<double>(distances.size() - 1));
}

/// The stretch scales the slopes of the B-splines, but not those of the weight function.
bool weights_vary_along(const Patch& patch, int direction) {
  if (patch.weights().empty()) return false;
  const Index3 size = basis_size(patch.knots());
  bool vary = false;
  for_each_index(whole(size), [&](const Index3& at) {
    Index3 first = at;
    first[direction] = 0;
    const double ratio = patch.weights()[flatten(at, size)] / patch.weights()[flatten(first, size)];
    vary = vary || std::abs(ratio - 1) > 1e-9;
  });
  return vary;
}

void check_layer(const Model& model, const Topology& topology, const Side& side) {
  const Patch& patch = model.patches[side.patch];
  const std::vector<Side>& outer = topology.outer_sides;
  if (std::find(outer.begin(), outer.end(), side) == outer.end())
    throw InputError(layer_key, describe(side) + " is no outer side, so it cannot absorb");
  if (refined_degree(patch, model.refinement, side.direction) < 2)
    throw InputError(layer_key, "needs geometry.degree = 2 or more");
  if (weights_vary_along(patch, side.direction)) {
    throw InputError(layer_key, "the NURBS weights vary across " + describe(side) +
                                    ", which a layer does not allow; use `absorbing = true` there");
  }
}

/// Calls visit(side, side) for the pairs of sides that continue each other across an interface.
template <class Visit>
void for_each_continued_side(const Topology& topology, int dimension, const Visit& visit) {
  for (const Interface& interface : topology.interfaces) {
    const auto& [first, second] = interface.sides;
    for (int i = 0; i < 2 * (dimension - 1); ++i) {
      const int along = i / 2;
      const bool upper = i % 2 == 1;
      visit(Side{directions_along(first)[along], upper, first.patch},
            Side{interface.partner_direction(along), upper != interface.reversed[along],
                 second.patch});
    }
  }
}

void equalise(const Topology& topology, int dimension, std::vector<LayerShares>& shares) {
  for (bool changed = true; changed;) {
    changed = false;
    for_each_continued_side(topology, dimension, [&](const Side& a, const Side& b) {
      double& first = share_of(shares, a);
      double& second = share_of(shares, b);
      if ((first > 0.0) != (second > 0.0)) {
        throw InputError(layer_key, message("the layer of ", describe(first > 0.0 ? a : b),
                                            " ends at a joint, which would reflect the waves; ",
                                            describe(first > 0.0 ? b : a), " needs one too"));
      }
      changed = changed || first != second;
      first = second = std::max(first, second);
    });
  }
}

bool is_in_layer(const Domain& domain, const Location& location) {
  const std::optional<Location> place = domain.find(location);
  if (!place) return false;
  const Space& patch = domain.patches()[place->patch];
  for (int d = 0; d < patch.dimension(); ++d) {
    const double parameter = knot_at(patch.knots()[d], place->coordinates[d]);
    if (patch.layers(d).stretch(parameter) > 1.001) return true;
  }
  return false;
}

std::optional<std::string> thin_layer_warning(const Model& model, const Domain& domain) {
  for (const AbsorbingLayer& layer : model.absorbing_layers) {
    const Side& side = layer.side;
    const Space& patch = domain.patches()[side.patch];
    const double elements = patch.layers(side.direction).elements(side.upper);
    const int degree = patch.knots()[side.direction].degree();
    const double least = std::round(least_elements_times_degree / degree);
    if (elements > least - 0.01) continue;
    return message("the absorbing layer of ", describe(side), " is only ", std::setprecision(3),
                   elements, " elements thick, and may reflect several percent; degree ", degree,
                   " needs ", least, " or more");
  }
  return std::nullopt;
}

/// Of what drives the body from the far end of a layer.
void warn_of_driven_sides(const Model& model, const Domain& domain,
                          std::vector<std::string>& warnings) {
  const auto has_layer = [&](const Side& side) {
    return domain.patches()[side.patch].layers(side.direction).has_layer(side.upper);
  };
  const auto warn = [&](const std::string& what, const std::vector<Side>& sides) {
    if (std::none_of(sides.begin(), sides.end(), has_layer)) return;
    warnings.push_back(
        what +
        " acts on a side behind an absorbing layer, which takes nearly all of its waves; "
        "to let waves in and out there, give the side a traction and `absorbing = true`");
  };
  for (std::size_t i = 0; i < model.loads.size(); ++i)
    warn(load_key(model, i), loaded_sides(model.loads[i]));
  std::vector<Side> held;
  for (const Support& support : model.supports) held.push_back(support.side);
  for (const PrescribedMotion& motion : model.prescribed_motions) {
    if (!motion.terms.empty()) warn("the displacement of " + motion.name, motion.sides);
    held.insert(held.end(), motion.sides.begin(), motion.sides.end());
  }
  if (!model.ground_motions.empty() && std::all_of(held.begin(), held.end(), has_layer))
    warn("the ground motion", held);
}

}  // namespace

std::vector<LayerShares> find_layer_shares(const Model& model, const Topology& topology) {
  std::vector<LayerShares> shares(model.patches.size(), LayerShares{});
  for (const AbsorbingLayer& layer : model.absorbing_layers) {
    check_layer(model, topology, layer.side);
    double& share = share_of(shares, layer.side);
    if (share > 0.0) throw InputError(layer_key, describe(layer.side) + " has two layers");
    share = share_for(model.patches[layer.side.patch], layer);
    if (share * refined_counts(model, layer.side.patch, layer.side.direction).elements < 1 - 1e-9)
      throw InputError(layer_key, "is thinner than one element at " + describe(layer.side) +
                                      "; it is a length, and needs a dozen or so");
  }
  equalise(topology, model.patches.front().dimension(), shares);
  for (const AbsorbingLayer& layer : model.absorbing_layers) {
    const auto [lower, upper] = shares[layer.side.patch][layer.side.direction];
    if (lower + upper <= 1 + 1e-9) continue;
    throw InputError(layer_key, "the layer of " + describe(layer.side) +
                                    " overlaps that of the opposite side; enlarge the body");
  }
  return shares;
}

std::vector<std::string> layer_warnings(const Model& model, const Domain& domain) {
  std::vector<std::string> warnings;
  if (model.absorbing_layers.empty()) return warnings;
  if (const auto thin = thin_layer_warning(model, domain)) warnings.push_back(*thin);
  for (std::size_t i = 0; i < model.loads.size(); ++i) {
    const Load& load = model.loads[i];
    if (acts_at_point(load) && !load.path && is_in_layer(domain, load.location)) {
      warnings.push_back(load_key(model, i) +
                         " lies in an absorbing layer, which takes some of its waves");
    }
    if (load.kind == LoadKind::gravity) {
      warnings.push_back(load_key(model, i) +
                         " also weighs on the absorbing layers, which stand for a far larger body");
    }
  }
  warn_of_driven_sides(model, domain, warnings);
  std::vector<std::string> damped;
  for (const Probe& probe : model.probes) {
    if (is_in_layer(domain, probe.location)) damped.push_back(probe.name);
  }
  if (damped.empty()) return warnings;
  warnings.push_back(
      message("the probe \"", damped.front(), "\"",
              damped.size() > 1 ? message(" and ", damped.size() - 1, " more lie") : " lies",
              " in an absorbing layer, where the motion is not that of the body"));
  return warnings;
}

}  // namespace dualdyn
