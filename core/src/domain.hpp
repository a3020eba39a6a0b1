#pragma once

#include <array>
#include <string>
#include <vector>

#include "space.hpp"
#include "topology.hpp"

namespace dualdyn {

/// Control points that are stored more than once, though they are one unknown.
struct Joint {
  std::vector<Index> copies;    ///< rising
  std::array<bool, 3> fixed{};  ///< per component: whether a support holds any copy
};

/// The discrete problem on all patches.
///
/// A field holds the control points of one patch after the other, for one component after the
/// other. So each patch has its own copy of a shared point. The copies of a displacement or a
/// velocity are equal; those of a force or a momentum add up to its value. The product of one of
/// each kind is then a plain sum over all entries.
class Domain {
 public:
  /// Checks the whole model first.
  explicit Domain(const Model& model);

  int dimension() const { return spaces_.front().dimension(); }
  int components() const { return spaces_.front().components(); }
  const std::vector<Space>& spaces() const { return spaces_; }
  const Topology& topology() const { return topology_; }
  const std::vector<Joint>& joints() const { return joints_; }

  /// The one that has this control point of a field.
  const Space& space_at(Index point) const;

  /// What a field stores.
  Index points() const { return spaces_.front().field_points(); }
  Index entries() const { return points() * components(); }

  /// The unknowns, with each shared one counted once; and those that no support holds.
  Index dofs() const { return dofs_; }
  Index free_dofs() const { return free_dofs_; }

  /// Zeros the entries of a field that a support holds.
  void clear_fixed(double* field) const;

  /// The same place by its patch and parameter. Throws InputError for `key` if it is outside.
  Location locate(const Location& location, const std::string& key) const;

 private:
  void check_refined_interfaces() const;
  void share_supports();
  void find_joints();
  void count_dofs();

  std::vector<Space> spaces_;
  Topology topology_;
  std::vector<Joint> joints_;
  Index dofs_ = 0;
  Index free_dofs_ = 0;
};

}  // namespace dualdyn
