#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hinges.hpp"
#include "joints.hpp"
#include "partition.hpp"
#include "slides.hpp"
#include "space.hpp"
#include "topology.hpp"

namespace dualdyn {

/// Control points of a patch that another rank stores too. The boxes count from the patch's corner.
struct Overlap {
  int rank;
  int patch;
  Box shared;
  Box ours;    ///< the part of that which this rank owns
  Box theirs;  ///< and that which the other one owns
};

/// The discrete problem on all patches, as far as one rank has them.
///
/// A field holds the control points of one space after the other, for one component after the
/// other. So each patch has its own copy of a shared point, and so has each rank. The copies of a
/// displacement or a velocity are equal; those of a force or a momentum add up to its value. The
/// product of one of each kind is then a plain sum over all entries of all ranks.
class Domain {
 public:
  /// Checks the whole model first.
  explicit Domain(const Model& model, const Share& share = {});

  int dimension() const { return patches_.front().dimension(); }
  int components() const { return patches_.front().components(); }
  bool is_shell() const { return patches_.front().material().is_shell(); }
  const Share& share() const { return share_; }
  const Topology& topology() const { return topology_; }

  /// Every patch, whole. They have no weights, and no place in a field.
  const std::vector<Space>& patches() const { return patches_; }

  /// This rank's parts of the patches, in their order.
  const std::vector<Space>& spaces() const { return spaces_; }

  /// Null if this rank has nothing of the patch.
  const Space* space_of(int patch) const;

  /// The one that has this control point of a field.
  const Space& space_at(Index point) const;

  /// Those of which this rank stores a copy.
  const std::vector<Joint>& joints() const { return joints_; }

  /// One rank does: that which owns its first place.
  bool owns(const Joint& joint) const;

  /// Whether any rank has one.
  bool has_joints() const { return !topology_.interfaces.empty() || !topology_.collapses.empty(); }

  /// Whether any patch has an absorbing layer.
  bool has_layers() const;

  const std::vector<Side>& sliding_sides() const { return sliding_sides_; }

  /// Those of a shell, on all ranks.
  const std::vector<Hinge>& hinges() const { return hinges_; }

  /// Those of the sliding sides, by their first copies.
  const std::vector<Slide>& slides() const { return slides_; }

  /// By rank, and then by patch.
  const std::vector<Overlap>& overlaps() const { return overlaps_; }

  /// The ranks that have some of a patch, in rising order and with their windows.
  const std::vector<std::pair<int, Window>>& holders(int patch) const { return holders_[patch]; }

  /// What a field stores.
  Index points() const { return spaces_.front().field_points(); }
  Index entries() const { return points() * components(); }

  /// The unknowns that this rank owns, with each shared one counted once; and those of them that no
  /// support holds.
  Index dofs() const { return dofs_; }
  Index free_dofs() const { return free_dofs_; }

  /// Zeros the entries of a field that a support holds.
  void clear_fixed(double* field) const;

  /// The same place by its patch and parameter; nothing if it is outside.
  std::optional<Location> find(const Location& location) const;

  /// The same, which throws InputError for `key` instead.
  Location locate(const Location& location, const std::string& key) const;

 private:
  /// By patch: the ranks that have some of it, with their windows.
  using Holders = std::vector<std::vector<std::pair<int, Window>>>;

  void check_refined_interfaces() const;
  void share_supports();
  void prepare_shell(const Model& model);
  Holders cut_patches(const Model& model) const;
  void take_own(const Holders& holders);
  void place_joints(const Holders& holders);
  void count_dofs();

  Share share_;
  Topology topology_;
  std::vector<Space> patches_;
  Holders holders_;
  std::vector<Space> spaces_;
  std::vector<Joint> joints_;
  std::vector<Overlap> overlaps_;
  std::vector<Side> sliding_sides_;
  std::vector<Slide> slides_;
  std::vector<Hinge> hinges_;
  Index dofs_ = 0;
  Index free_dofs_ = 0;
};

}  // namespace dualdyn
