#pragma once

#include <vector>

#include "domain.hpp"
#include "fields/mailbox.hpp"

namespace dualdyn {

/// Moves fields between the ranks that store the same control points of a patch. Fields may have
/// the domain's components or one. Kernels that leave the overlaps alone may run between a start
/// and its finish. The executor and the domain must outlive it.
class Halo {
 public:
  Halo(const Executor& executor, const Domain& domain);

  /// The copies that get the sum of all. The owners alone need half of the traffic.
  enum class SumAt { all_copies, owners };
  void start_sum(const Field& field, SumAt at) const { start(sum_plan(at), field); }
  void finish_sum(const Field& field, SumAt at) const { finish(sum_plan(at), field); }

  /// Each ghost becomes its owner's value.
  void start_spread(const Field& field) const { start(ghosts_, field); }
  void finish_spread(const Field& field) const { finish(ghosts_, field); }
  void spread(const Field& field) const;

  void clear_ghosts(const Field& field) const;

  /// Copies that add up become equal to their sum, to the last bit.
  void complete(const Field& field) const;

  /// Per stored control point: 1 if this rank owns it, and else 0.
  const unsigned char* owned() const { return owned_.data(); }

  /// What a field on one rank alone would store.
  Index all_points() const { return all_points_; }

  /// Sets each entry to its number in such a field.
  void number_entries(const Field& field) const;

  /// Rows of control points in one plane, and where they lie in a message.
  struct Piece {
    Index first;
    Index pitch;
    Index place;
    int length;
    int rows;
  };

 private:
  enum class Arrival { added, replaces };

  struct Plan {
    Mailbox mailbox;
    Array<Piece> sent;
    Array<Piece> received;
    std::vector<Index> rounds;  ///< the ends of runs of those that do not overlap
    Arrival arrival;
  };

  Plan make_plan(Box Overlap::*sent, Box Overlap::*received, Arrival arrival) const;
  const Plan& sum_plan(SumAt at) const { return at == SumAt::owners ? owners_ : shared_; }
  void start(const Plan& plan, const Field& field) const;
  void finish(const Plan& plan, const Field& field) const;

  const Executor& executor_;
  const Domain& domain_;
  Index all_points_ = 0;
  Array<unsigned char> owned_;
  Plan shared_;
  Plan owners_;
  Plan ghosts_;
};

}  // namespace dualdyn
