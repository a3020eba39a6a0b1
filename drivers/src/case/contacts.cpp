#include "case/contacts.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "case/histories.hpp"
#include "case/places.hpp"
#include "case/sides.hpp"
#include "material.hpp"
#include "message.hpp"

namespace dualdyn {
namespace {

void read_obstacle(const Section& section, int dimension, Contact& contact) {
  const std::string shape = section.one_of({"plane", "sphere", "cylinder"});
  if (shape == "plane") {
    const Section plane = section.table(shape, {"point", "normal"});
    contact.point = read_point(plane, "point", dimension);
    contact.direction = read_point(plane, "normal", dimension);
    return;
  }
  const bool is_sphere = shape == "sphere";
  const Section round =
      section.table(shape, is_sphere ? Section::Keys{"center", "radius", "hollow"}
                                     : Section::Keys{"center", "axis", "radius", "hollow"});
  contact.shape = is_sphere ? ObstacleShape::sphere : ObstacleShape::cylinder;
  contact.point = read_point(round, "center", dimension);
  contact.radius = round.positive("radius");
  contact.hollow = round.has("hollow") && round.flag("hollow");
  if (!is_sphere)
    contact.direction =
        dimension == 3 || round.has("axis") ? read_point(round, "axis", 3) : Point{0, 0, 1};
}

void read_obstacle_motion(const Section& section, int dimension, Contact& contact, Case& into) {
  if (!section.has("displacement"))
    return section.refuse_keys({"time"}, "goes only with `displacement`");
  const std::vector<Formula> formulas = section.formulas("displacement");
  if (static_cast<int>(formulas.size()) != dimension) {
    section.refuse("displacement",
                   fmt::format("expected {} components, found {}", dimension, formulas.size()));
  }
  const History factor = section.has("time")
                             ? read_history(section, "time", Quantity::displacement, into).history
                             : History();
  for (int c = 0; c < dimension; ++c) {
    if (formulas[c].depends_on_space())
      section.refuse("displacement",
                     "may depend only on t: the obstacle is rigid, and does not turn");
    if (!formulas[c].depends_on_time() && formulas[c]({}, 0.0) == 0.0) continue;
    contact.displacement[c] =
        factor ? multiplied(factor, formulas[c].history()) : formulas[c].history();
  }
}

}  // namespace

void read_contacts(const Section& root, Case& into) {
  const int dimension = space_dimension(into.model);
  for (const Section& section :
       root.tables("contact", with_side_keys({"name", "plane", "sphere", "cylinder", "friction",
                                              "displacement", "time", "stiffness_factor"}))) {
    Contact contact;
    contact.name = section.has("name") ? section.text("name") : section.path();
    read_obstacle(section, dimension, contact);
    read_obstacle_motion(section, dimension, contact, into);
    if (section.has("friction")) contact.friction = section.number("friction");
    if (section.has("stiffness_factor"))
      contact.stiffness_factor = section.number("stiffness_factor");
    const Section::Keys choices = with_side_keys({});
    if (std::any_of(choices.begin(), choices.end(),
                    [&](const auto& key) { return section.has(key); }))
      contact.sides = read_loaded_sides(section, into);
    into.model.contacts.push_back(contact);
  }
}

}  // namespace dualdyn
