#include "domain.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include <dualdyn/error.hpp>

#include "absorbing_layers.hpp"
#include "kernel_choice.hpp"
#include "message.hpp"
#include "validation.hpp"

namespace dualdyn {
namespace {

/// Of an element in a step, in units of one on the Kronecker path; from measured rates at degree 3.
double element_cost(const Model& model, const Space& patch) {
  if (patch.material().is_shell()) return is_plastic(patch.material().given()) ? 10.0 : 4.0;
  if (!patch.material().linear()) return patch.material().parts().size() > 1 ? 10.0 : 5.5;
  return force_path(model, patch.number()) == Kernel::kronecker ? 1.0 : 3.5;
}

}  // namespace

Domain::Domain(const Model& model, const Share& share) : share_(share) {
  validate(model);
  const std::vector<double> signs = orientations(model.patches);
  topology_ = find_topology(model.patches, model.joining);
  const auto tables = std::make_shared<LineTables>(model.scheme);
  const std::vector<LayerShares> layers = find_layer_shares(model, topology_);
  for (std::size_t i = 0; i < signs.size(); ++i)
    patches_.emplace_back(model, static_cast<int>(i), signs[i], tables, layers[i]);
  for (const Collapse& collapse : topology_.collapses) {
    if (collapse.edge < 0) patches_[collapse.side.patch].set_collapsed(collapse.side);
  }
  check_refined_interfaces();
  const std::vector<Side>& outer = topology_.outer_sides;
  for (const Side& side : model.absorbing_sides) {
    if (std::find(outer.begin(), outer.end(), side) == outer.end())
      throw InputError("boundary", describe(side) + " is no outer side, so it cannot absorb");
  }
  share_supports();
  if (is_shell()) prepare_shell(model);
  holders_ = cut_patches(model);
  take_own(holders_);
  place_joints(holders_);
  sliding_sides_ = model.sliding_sides;
  slides_ = find_slides(*this);
  count_dofs();
}

void Domain::check_refined_interfaces() const {
  for (const Interface& interface : topology_.interfaces) {
    const auto& [first, second] = interface.sides;
    for (int along = 0; along + 1 < dimension(); ++along) {
      const int d = directions_along(first)[along];
      const int e = interface.partner_direction(along);
      const KnotVector& a = patches_[first.patch].knots()[d];
      const KnotVector& b = patches_[second.patch].knots()[e];
      if (same_knots(a, b, interface.reversed[along])) continue;
      throw InputError(
          a.degree() != b.degree() ? "geometry.degree" : "geometry.subdivisions",
          message(describe(first), " and ", describe(second), " no longer conform: direction ",
                  direction_name(d), " of the one, with ", a.size(), " control points of degree ",
                  a.degree(), ", runs along direction ", direction_name(e), " of the other, with ",
                  b.size(), " of degree ", b.degree(), ". Give both directions the same number"));
    }
  }
}

void Domain::share_supports() {
  for (const Interface& interface : topology_.interfaces) {
    const auto& [a, b] = interface.sides;
    for (int c = 0; c < components(); ++c) {
      if (patches_[a.patch].holds(a, c)) patches_[b.patch].hold(b, c);
      if (patches_[b.patch].holds(b, c)) patches_[a.patch].hold(a, c);
    }
  }
}

void Domain::prepare_shell(const Model& model) {
  const std::vector<double> signs = top_signs(model.patches, topology_);
  for (Space& patch : patches_) patch.set_top_sign(signs[patch.number()]);
  hinges_ = find_hinges(patches_, topology_, model.clamped_sides);
}

Domain::Holders Domain::cut_patches(const Model& model) const {
  Holders holders(patches_.size());
  if (share_.ranks == 1) {
    for (const Space& patch : patches_) holders[patch.number()] = {{0, patch.window()}};
    return holders;
  }
  std::vector<Windows> windows;
  std::vector<Part> all;
  for (const Space& patch : patches_) {
    all.push_back({patch.number(), windows.emplace_back(patch.windows()).all_elements(),
                   element_cost(model, patch)});
  }
  int rank = 0;
  for (const std::vector<Part>& parts : partition(all, share_.ranks)) {
    for (const Part& part : parts)
      holders[part.patch].emplace_back(rank, windows[part.patch](part.elements));
    ++rank;
  }
  return holders;
}

void Domain::take_own(const Holders& holders) {
  Index all = 0;
  for (const Space& patch : patches_) {
    for (const auto& [rank, window] : holders[patch.number()]) {
      if (rank == share_.rank) all += spaces_.emplace_back(patch.within(window)).points();
    }
  }
  Index offset = 0;
  for (Space& space : spaces_) {
    space.place(offset, all);
    offset += space.points();
    for (const auto& [rank, window] : holders[space.number()]) {
      const Box shared = intersection(space.window().stored, window.stored);
      if (rank == share_.rank || shared.empty()) continue;
      overlaps_.push_back({rank, space.number(), shared, intersection(shared, space.window().owned),
                           intersection(shared, window.owned)});
    }
  }
  std::stable_sort(overlaps_.begin(), overlaps_.end(),
                   [](const Overlap& a, const Overlap& b) { return a.rank < b.rank; });
}

void Domain::place_joints(const Holders& holders) {
  joints_ = find_joints(patches_, spaces_, topology_);
  for (Joint& joint : joints_) {
    for (const auto& [patch, at] : joint.places) {
      for (const auto& [rank, window] : holders[patch]) {
        if (!window.stored.contains(at)) continue;
        if (rank == share_.rank) {
          joint.copies.push_back(space_of(patch)->field_point(at));
        } else {
          joint.ranks.push_back(rank);
        }
      }
    }
    std::sort(joint.ranks.begin(), joint.ranks.end());
    joint.ranks.erase(std::unique(joint.ranks.begin(), joint.ranks.end()), joint.ranks.end());
  }
}

bool Domain::has_layers() const {
  return std::any_of(patches_.begin(), patches_.end(), std::mem_fn(&Space::has_layers));
}

const Space* Domain::space_of(int patch) const {
  const auto found = std::partition_point(
      spaces_.begin(), spaces_.end(), [&](const Space& space) { return space.number() < patch; });
  return found != spaces_.end() && found->number() == patch ? &*found : nullptr;
}

const Space& Domain::space_at(Index point) const {
  return *std::partition_point(spaces_.begin(), spaces_.end(), [&](const Space& space) {
    return space.offset() + space.points() <= point;
  });
}

bool Domain::owns(const Joint& joint) const {
  const Place& first = joint.places.front();
  const Space* space = space_of(first.patch);
  return space != nullptr && space->window().owned.contains(first.at);
}

void Domain::count_dofs() {
  free_dofs_ = -static_cast<Index>(slides_.size());
  for (const Space& space : spaces_) {
    const Box& owned = space.window().owned;
    dofs_ += owned.count() * components();
    for (int c = 0; c < components(); ++c)
      free_dofs_ += intersection(space.free_box(c), owned).count();
  }
  for (const Joint& joint : joints_) {
    if (!owns(joint)) continue;
    dofs_ -= static_cast<Index>(joint.places.size() - 1) * components();
    for (int c = 0; c < components(); ++c) {
      for (const auto& [patch, at] : joint.places)
        free_dofs_ -= patches_[patch].free_box(c).contains(at) ? 1 : 0;
      free_dofs_ += joint.fixed[c] ? 0 : 1;
    }
  }
}

void Domain::clear_fixed(double* field) const {
  for (int c = 0; c < components(); ++c) {
    for (const Space& space : spaces_) {
      for (int i = 0; i < 2 * dimension(); ++i) {
        const Side side{i / 2, i % 2 == 1};
        if (!space.holds(side, c)) continue;
        for_each_index(space.stored_on(side), [&](const Index3& at) {
          field[c * points() + space.field_point(at)] = 0.0;
        });
      }
    }
    for (const Joint& joint : joints_) {
      if (!joint.fixed[c]) continue;
      for (const Index point : joint.copies) field[c * points() + point] = 0.0;
    }
  }
}

std::optional<Location> Domain::find(const Location& location) const {
  if (location.parametric) return location;
  for (const Space& space : patches_) {
    if (const auto found = dualdyn::locate(space.patch(), location.coordinates))
      return Location{*found, true, space.number()};
  }
  return std::nullopt;
}

Location Domain::locate(const Location& location, const std::string& key) const {
  if (const std::optional<Location> found = find(location)) return *found;
  // A point on a curved side is never typed exactly.
  NearestPoint nearest;
  const Space* own = nullptr;
  Extent body;
  for (const Space& space : patches_) {
    for (const Point& point : space.patch().control_points()) body.include(point);
    const NearestPoint found = nearest_point(space.patch(), location.coordinates);
    if (own != nullptr && !(found.distance < nearest.distance)) continue;
    nearest = found;
    own = &space;
  }
  if (nearest.distance <= 1e-5 * body.diagonal()) return {nearest.parameter, true, own->number()};
  const int axes = is_shell() ? 3 : dimension();
  throw InputError(
      key + ".point",
      message(describe(location.coordinates, axes), " is outside the body, by ",
              std::setprecision(3), nearest.distance, " from ",
              describe(own->patch().position(nearest.parameter), axes),
              "; move it inside (coordinates count after geometry.scale), or give `parameter` "
              "instead"));
}

}  // namespace dualdyn
