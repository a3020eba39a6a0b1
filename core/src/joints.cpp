#include "joints.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_set>

namespace dualdyn {
namespace {

bool comes_before(const Place& a, const Place& b) {
  return std::tie(a.patch, a.at[2], a.at[1], a.at[0]) <
         std::tie(b.patch, b.at[2], b.at[1], b.at[0]);
}

/// The same interface, seen from its second side.
Interface turned(const Interface& interface) {
  Interface other = interface;
  std::swap(other.sides[0], other.sides[1]);
  if (other.swapped) std::swap(other.reversed[0], other.reversed[1]);
  return other;
}

/// Follows a control point across interfaces and along collapses.
class JointSearch {
 public:
  JointSearch(const std::vector<Space>& patches, const Topology& topology)
      : patches_(patches), links_(patches.size()) {
    for (const Interface& interface : topology.interfaces) {
      for (const Interface& own : {interface, turned(interface)})
        links_[own.sides[0].patch].interfaces.push_back(own);
    }
    for (const Collapse& collapse : topology.collapses)
      links_[collapse.side.patch].collapses.push_back(collapse);
  }

  /// Adds the joints in a box of a patch that it has not met before.
  void search(int patch, const Box& box, std::vector<Joint>& joints) {
    const auto visit = [&](const Index3& at) {
      Joint joint;
      gather({patch, at}, joint.places);
      if (joint.places.size() > 1) joints.push_back(std::move(joint));
    };
    const Index3& size = patches_[patch].size();
    for (const Interface& interface : links_[patch].interfaces)
      for_each_index(intersection(box, side_box(size, interface.sides[0])), visit);
    for (const Collapse& collapse : links_[patch].collapses)
      for_each_index(intersection(box, collapse.points(size)), visit);
  }

 private:
  struct Links {
    std::vector<Interface> interfaces;  ///< with the patch's side first
    std::vector<Collapse> collapses;
    std::unordered_set<Index> seen;
  };

  void gather(const Place& start, std::vector<Place>& places) {
    const auto add = [&](const Place& place) {
      if (links_[place.patch].seen.insert(flatten(place.at, patches_[place.patch].size())).second)
        places.push_back(place);
    };
    add(start);
    for (std::size_t next = 0; next < places.size(); ++next) {
      const Place place = places[next];
      const Index3& size = patches_[place.patch].size();
      for (const Interface& interface : links_[place.patch].interfaces) {
        const int other = interface.sides[1].patch;
        if (side_box(size, interface.sides[0]).contains(place.at))
          add({other, interface.partner(place.at, patches_[other].size())});
      }
      for (const Collapse& collapse : links_[place.patch].collapses) {
        if (!collapse.points(size).contains(place.at)) continue;
        // The first point of a line leads to all the others.
        const int d = collapse.direction;
        Place other = place;
        for (other.at[d] = place.at[d] == 0 ? size[d] - 1 : 0; other.at[d] >= 0; --other.at[d])
          add(other);
      }
    }
  }

  const std::vector<Space>& patches_;
  std::vector<Links> links_;
};

}  // namespace

std::vector<Joint> find_joints(const std::vector<Space>& patches, const std::vector<Space>& spaces,
                               const Topology& topology) {
  JointSearch search(patches, topology);
  std::vector<Joint> joints;
  for (const Space& space : spaces) search.search(space.number(), space.window().stored, joints);
  for (Joint& joint : joints) {
    std::sort(joint.places.begin(), joint.places.end(), comes_before);
    for (const auto& [patch, at] : joint.places) {
      for (int c = 0; c < patches[patch].components(); ++c)
        joint.fixed[c] = joint.fixed[c] || !patches[patch].free_box(c).contains(at);
    }
  }
  std::sort(joints.begin(), joints.end(), [](const Joint& a, const Joint& b) {
    return comes_before(a.places.front(), b.places.front());
  });
  return joints;
}

}  // namespace dualdyn
