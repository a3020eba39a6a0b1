#include "mass/joint_rules.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "dual_basis.hpp"

namespace dualdyn {
namespace {

/// For each side of a patch, from the side inwards: the factors that turn the means of a velocity
/// over the functions' supports into its value on the side. Just 1 unless the side is joined.
using SideRows = std::array<std::array<std::vector<double>, 2>, 3>;

std::vector<double> side_row(const Space& space, const Side& side) {
  const KnotVector& knots = space.knots()[side.direction];
  const Index last = knots.size() - 1;
  // It stops short of the opposite side, which may be joined or fixed.
  const auto depth =
      static_cast<int>(std::min<Index>(space.reproduction(side.direction), last - 1));
  const BandMatrix duals = approximate_dual(knots, depth);
  const std::vector<double> integrals = bspline_integrals(knots.knots(), knots.degree());
  std::vector<double> row;
  for (Index i = 0; i <= depth; ++i)
    row.push_back(side.upper ? duals(last, last - i) * integrals[last - i]
                             : duals(0, i) * integrals[i]);
  return row;
}

JointRules::Copy rule_of_copy(const Space& space, const SideRows& rows, Index point,
                              const double* masses) {
  const Index3 at = space.in_patch(point);
  const Index3 size = basis_size(space.knots());
  const std::vector<double> along_side{1.0};
  std::array<const std::vector<double>*, 3> row{};
  Index3 depth{};
  for (int d = 0; d < 3; ++d) {
    row[d] = at[d] == 0 ? &rows[d][0] : at[d] == size[d] - 1 ? &rows[d][1] : &along_side;
    depth[d] = static_cast<Index>(row[d]->size());
  }
  JointRules::Copy copy{point, 0.0, {}};
  for_each_index(whole(depth), [&](const Index3& step) {
    Index3 other = at;
    double factor = 1.0;
    for (int d = 0; d < 3; ++d) {
      other[d] += at[d] == 0 ? step[d] : -step[d];
      factor *= (*row[d])[step[d]];
    }
    if (other == at) {
      copy.weight = masses[point] / factor;
    } else if (space.window().stored.contains(other)) {
      const Index inner = space.field_point(other);
      copy.inner.push_back({inner, copy.weight * factor / masses[inner]});
    }
  });
  if (!space.window().owned.contains(at)) copy.weight = 0.0;
  return copy;
}

/// 1 on a face of its patch, 2 on an edge and 3 at a corner.
int codimension(const Space& patch, const Index3& at) {
  int count = 0;
  for (int d = 0; d < patch.dimension(); ++d)
    count += at[d] == 0 || at[d] == patch.size()[d] - 1 ? 1 : 0;
  return count;
}

}  // namespace

JointRules::JointRules(const Domain& domain, const double* masses, bool looks_inside) {
  SideRows open;
  open.fill({{{1.0}, {1.0}}});
  std::vector<SideRows> rows(domain.patches().size(), open);
  for (const Interface& interface : domain.topology().interfaces) {
    for (const Side& side : interface.sides) {
      if (looks_inside)
        rows[side.patch][side.direction][side.upper ? 1 : 0] =
            side_row(domain.patches()[side.patch], side);
    }
  }
  // A joint whose copies are of several kinds comes from a collapse, and keeps to the masses.
  std::array<std::vector<const Joint*>, 4> by_kind;
  for (const Joint& joint : domain.joints()) {
    const auto kind = [&](const Place& place) {
      return codimension(domain.patches()[place.patch], place.at);
    };
    const int first = kind(joint.places.front());
    const bool alike = std::all_of(joint.places.begin(), joint.places.end(),
                                   [&](const Place& place) { return kind(place) == first; });
    by_kind[alike ? first : 0].push_back(&joint);
  }
  // One rank alone sees which rules wait for others. Several have a stage for each kind.
  const bool shared = domain.share().ranks > 1;
  if (shared) stages.resize(domain.dimension());
  std::unordered_map<Index, std::size_t> stage_of;
  for (std::size_t kind = 0; kind < by_kind.size(); ++kind) {
    for (const Joint* joint : by_kind[kind]) {
      Rule rule{{}, joint};
      std::size_t stage = shared && kind > 0 ? kind - 1 : 0;
      for (const Index point : joint->copies) {
        const Space& space = domain.space_at(point);
        const Copy& copy = rule.copies.emplace_back(
            rule_of_copy(space, kind == 0 ? open : rows[space.number()], point, masses));
        for (const Inner& inner : copy.inner) {
          if (const auto found = stage_of.find(inner.point); found != stage_of.end())
            stage = std::max(stage, found->second + 1);
        }
      }
      for (const Copy& copy : rule.copies) stage_of[copy.point] = stage;
      stages.resize(std::max(stages.size(), stage + 1));
      stages[stage].push_back(std::move(rule));
    }
  }
}

}  // namespace dualdyn
