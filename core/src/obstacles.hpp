#pragma once

#include <string>
#include <vector>

#include "domain.hpp"

// The rigid obstacles, and the points at which the body feels them.

namespace dualdyn {

/// What errors call the contact of this number.
std::string contact_key(std::size_t number);

/// Throws InputError for a shape or a constant that makes no sense.
void check_obstacle(const Contact& contact, int dimension, const std::string& key);

/// Those that may touch the obstacle, each once. By default they are the outer ones, but for those
/// whose normal displacement is held, such as planes of symmetry. Throws InputError for a side that
/// is not outside.
std::vector<Side> contact_sides(const Contact& contact, const Domain& domain,
                                const std::string& key);

/// Gauss points that give a constant pressure its right forces. The elements at the ends have more,
/// so that an edge or a corner that strikes first has a point close by. In a solid, no point lies
/// on an edge: a side that only borders on the obstacle would then be pushed too.
std::array<Rule, 3> contact_rules(const Space& space, const Side& side);

/// Whether a solid sphere or cylinder is narrower than the element that is nearest to it at the
/// start, so that it can pass between that element's points.
bool slips_between_points(const Contact& contact, const Domain& domain, const std::string& key);

/// The names of a Sample's reactions: the prescribed motions, and then the contacts.
std::vector<std::string> reaction_names(const Model& model);

}  // namespace dualdyn
