#include "forces/contact_cells.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include <dualdyn/error.hpp>

#include "fields/state_visitor.hpp"
#include "forces/contact_law.hpp"
#include "obstacles.hpp"
#include "tiles/law_kernels.hpp"

namespace dualdyn {
namespace {

/// The penalty per area is this times the degree and the P-wave modulus, over the element's
/// thickness. So it is about half as stiff as the outermost B-spline.
constexpr double penalty_scale = 0.5;

/// Its dashpot has this share of the time in which a P wave crosses the element, over the degree.
/// Without it, each point that touches and leaves would feed the highest modes, until they run
/// away.
constexpr double damping_scale = 0.15;

/// A law of the user's is asked for its stress under a tiny strain along each axis.
double p_wave_speed(const MaterialField& material, const Point& position) {
  if (!material.law()) return material.speeds(position)[1];
  constexpr double tiny = 1e-7;
  const auto& law = static_cast<const LawKernels&>(*material.law());
  double modulus = 0.0;
  for (int i = 0; i < law.dimension; ++i) {
    const auto stress = [&](double strain) {
      Matrix3 gradient{};
      gradient[i][i] = strain;
      std::vector<double> variables(law.variables);
      return law.stress_at(material, position, gradient, HUGE_VAL, variables.data())[i][i];
    };
    modulus = std::max(modulus, (stress(tiny) - stress(-tiny)) / (2 * tiny));
  }
  if (!(modulus > 0.0 && std::isfinite(modulus)))
    throw InputError(material.key() + ".law", "has no stiffness at rest, which contact needs");
  return std::sqrt(modulus * material.area(position) / material.inertia(position));
}

/// The geometry in the middles of the elements of a box's points along a direction.
BasisTable shell_inner_table(const Space& space, int direction, const Rule& rule, const Box& box) {
  const KnotVector& knots = space.knots()[direction];
  std::vector<double> middles;
  for (Index q = box.begin[direction]; q < box.end[direction]; ++q) {
    const Index span =
        first_bspline(knots.knots(), knots.degree(), rule.points[q]) + knots.degree();
    middles.push_back((knots.knots()[span] + knots.knots()[span + 1]) / 2);
  }
  return {space.patch().knots()[direction], middles};
}

/// No point is pressed into more than two obstacles, so the step limit need not count more.
double tangent_share(const Model& model, const Side& side) {
  double sum = 0.0;
  double largest = 0.0;
  for (const Contact& contact : model.contacts) {
    const std::vector<Side>& sides = contact.sides;
    const auto is_it = [&](const Side& own) {
      return is_shell(model) ? own.patch == side.patch : own == side;
    };
    if (!sides.empty() && std::none_of(sides.begin(), sides.end(), is_it)) continue;
    sum += contact.stiffness_factor;
    largest = std::max(largest, contact.stiffness_factor);
  }
  return std::min(1.0, 2 * largest / sum);
}

}  // namespace

std::pair<Index, Index> ContactCells::SidePoints::find(const Index3& at) const {
  Index segment[2];
  Index place[2];
  for (int a = 0; a < 2; ++a) {
    const Index point = at[directions_along(side)[a]];
    segment[a] = std::upper_bound(cuts[a].begin(), cuts[a].end(), point) - cuts[a].begin() - 1;
    place[a] = point - cuts[a][segment[a]];
  }
  return {first_cell + segment[0] + (static_cast<Index>(cuts[0].size()) - 1) * segment[1],
          place[0] + ContactSegment::most_points * place[1]};
}

ContactCells::ContactCells(const Domain& domain, const Model& model, std::size_t number)
    : data_size(ContactCell::offset + (domain.is_shell() ? 1 : 0)) {
  const Contact& contact = model.contacts[number];
  for (const Side& side : contact_sides(contact, domain, contact_key(number))) {
    const std::array<Rule, 3> rules = contact_rules(domain.patches()[side.patch], side);
    sides.push_back({side, rule_sizes(rules, domain.dimension()), no_points, 0, {}});
    const Space* space = domain.space_of(side.patch);
    if (space == nullptr) continue;
    if (const Grid grid(*space, rules); !grid.empty())
      add_side(*space, grid, contact, tangent_share(model, side));
  }
  share_points();
}

std::vector<Index> ContactCells::add_segments(const BasisTable& basis) {
  std::vector<Index> cuts{0};
  while (cuts.back() < basis.size()) {
    ContactSegment& segment = segments.emplace_back();
    const Index begin = cuts.back();
    Index end = begin;
    for (; end < std::min(basis.size(), begin + ContactSegment::most_points); ++end) {
      const Index first = basis.first[end] - basis.first[begin];
      if (first + basis.order > ContactSegment::most_functions) break;
      for (int a = 0; a < basis.order; ++a)
        segment.by_function[first + a][end - begin] = segment.by_point[end - begin][first + a] =
            basis.value(end)[a];
    }
    cuts.push_back(end);
  }
  return cuts;
}

void ContactCells::add_side(const Space& space, const Grid& grid, const Contact& contact,
                            double share) {
  SidePoints& own = sides.back();
  own.own = grid.in_whole();
  own.first_cell = static_cast<Index>(cells.size());
  const std::array<int, 2> along = directions_along(own.side);
  Index first_segment[2];
  Index3 counts{1, 1, 1};
  for (int a = 0; a < 2; ++a) {
    first_segment[a] = static_cast<Index>(segments.size());
    own.cuts[a] = add_segments(grid.basis[along[a]]);
    counts[a] = static_cast<Index>(own.cuts[a].size()) - 1;
  }
  for_each_index(whole(counts), [&](const Index3& at) {
    ContactCell cell{};
    cell.tangent_share = share;
    Box box;
    for (int a = 0; a < 2; ++a) {
      cell.segments[a] = static_cast<int>(first_segment[a] + at[a]);
      box.begin[along[a]] = own.cuts[a][at[a]];
      box.end[along[a]] = own.cuts[a][at[a] + 1];
    }
    add_cell(space, grid, box, contact, cell);
  });
}

void ContactCells::add_cell(const Space& space, const Grid& grid, const Box& box,
                            const Contact& contact, ContactCell cell) {
  const Side& side = sides.back().side;
  const std::array<int, 2> along = directions_along(side);
  const Box functions = intersection(support(grid.basis, box), side_box(space.size(), side));
  for (int a = 0; a < 2; ++a) {
    cell.functions[a] = static_cast<int>(functions.size()[along[a]]);
    cell.strides[a] = strides(space.size())[along[a]];
  }
  cell.rows = static_cast<int>(box.size()[along[1]]);
  cell.corner = space.offset() + flatten(functions.begin, space.size());
  cell.first_row = std::exchange(rows, rows + cell.rows);
  cell.first_slot = static_cast<Index>(weights.size());
  for_each_index(functions, [&](const Index3& at) {
    weights.push_back(space.weight(flatten(at, space.size())));
  });

  const Index pitch = Index{cell.rows} * ContactSegment::most_points;
  data.resize(data.size() + data_size * pitch);
  double* numbers = &data[data.size() - data_size * pitch];
  const MaterialField& material = space.material();
  const int across = side.direction;
  const int degree = material.is_shell()
                         ? std::min(space.knots()[0].degree(), space.knots()[1].degree())
                         : space.knots()[across].degree();
  GridMap map(space.patch(), grid.geometry, box);

  // The element's thickness and material are those in its middle, where det J cannot vanish. A
  // shell's penalty follows the width of its elements, as its step does.
  BasisTables inner_tables = material.is_shell() ? BasisTables() : grid.geometry;
  const Index3 origin = material.is_shell() ? box.begin : Index3{};
  double middle = 0.0;
  if (material.is_shell()) {
    for (int d = 0; d < 2; ++d) inner_tables[d] = shell_inner_table(space, d, grid.rules[d], box);
  } else {
    const std::vector<double> breaks = space.knots()[across].breaks();
    middle =
        side.upper ? (breaks.back() + breaks[breaks.size() - 2]) / 2 : (breaks[0] + breaks[1]) / 2;
    inner_tables[across] = BasisTable(space.patch().knots()[across], {middle});
  }
  GridMap inner_map(space.patch(), inner_tables, box.from(origin));
  Extent extent;
  for_each_index(box, [&](const Index3& at) {
    const MappedPoint mapped = map(at);
    const MappedPoint inner = inner_map({at[0] - origin[0], at[1] - origin[1], at[2]});
    const double thickness = material.is_shell() ? least_thickness(space, grid, at, inner)
                                                 : space.element_thickness(across, middle, inner);
    const double area = grid.weight(at) * norm(mapped.adjugate[across]);
    const double speed = p_wave_speed(material, inner.position);
    double* point = numbers + (at[along[0]] - box.begin[along[0]]) +
                    ContactSegment::most_points * (at[along[1]] - box.begin[along[1]]);
    for (int i = 0; i < 3; ++i) point[(ContactCell::position + i) * pitch] = mapped.position[i];
    point[ContactCell::stiffness * pitch] = contact.stiffness_factor * penalty_scale * degree *
                                            area * material.inertia(inner.position) * speed *
                                            speed / thickness;
    point[ContactCell::damping_time * pitch] = damping_scale * thickness / (speed * degree);
    point[ContactCell::per_thickness * pitch] = 1 / thickness;
    point[ContactCell::per_weight * pitch] = 1 / mapped.weight;
    double margin = contact.friction > 0.0 ? watched_gap * thickness : 0.0;
    if (material.is_shell()) {
      point[ContactCell::stiffness * pitch] /= thickness;
      margin += point[ContactCell::offset * pitch] = material.area(inner.position) / 2;
    }
    const Point& x = mapped.position;
    for (const double gap : {-margin, margin}) extent.include({x[0] + gap, x[1] + gap, x[2] + gap});
  });
  std::copy(extent.low.begin(), extent.low.end(), cell.low);
  std::copy(extent.high.begin(), extent.high.end(), cell.high);
  cells.push_back(cell);
}

void ContactCells::share_points() {
  std::map<Index, std::vector<ContactSlot>> by_point;
  const auto for_each_slot = [&](Index number, const auto& visit) {
    const ContactCell& cell = cells[number];
    for_each_index(whole({cell.functions[0], cell.functions[1], 1}), [&](const Index3& at) {
      visit(cell.corner + at[0] * cell.strides[0] + at[1] * cell.strides[1],
            cell.first_slot + at[0] + cell.functions[0] * at[1]);
    });
  };
  const auto count = static_cast<Index>(cells.size());
  for (Index number = 0; number < count; ++number)
    for_each_slot(number, [&](Index point, Index slot) {
      by_point[point].push_back({number, slot});
    });
  first_slots.push_back(0);
  for (Index number = 0; number < count; ++number) {
    ContactCell& cell = cells[number];
    cell.owned[0] = static_cast<Index>(points.size());
    cell.neighbours[0] = static_cast<Index>(neighbours.size());
    std::set<Index> others;
    for_each_slot(number, [&](Index point, Index /*slot*/) {
      const std::vector<ContactSlot>& own = by_point[point];
      if (own.front().cell != number) return;
      points.push_back(point);
      slots.insert(slots.end(), own.begin(), own.end());
      first_slots.push_back(static_cast<Index>(slots.size()));
      for (const ContactSlot& slot : own) others.insert(slot.cell);
    });
    neighbours.insert(neighbours.end(), others.begin(), others.end());
    cell.owned[1] = static_cast<Index>(points.size());
    cell.neighbours[1] = static_cast<Index>(neighbours.size());
  }
}

}  // namespace dualdyn
