#pragma once

#include <optional>
#include <vector>

#include "fields/mailbox.hpp"
#include "joints.hpp"

namespace dualdyn {

/// A few numbers per joint, added over the ranks that store it. All add in the same order, so they
/// get the same bits.
class JointSums {
 public:
  /// All ranks must list their joints in the domain's order.
  JointSums(const Executor& executor, const std::vector<const Joint*>& joints, int width);

  /// `width` for each joint, on the device.
  Span<double> values() const { return values_; }

  /// Replaces them by their sums.
  void complete() const;

  /// The same for as many numbers on the host.
  void complete(std::vector<double>& numbers) const;

 private:
  const Executor& executor_;
  int width_;
  Array<double> values_;
  Array<Index> sent_;    // the joint of each place in the outbox
  Array<Index> starts_;  // per joint, into terms_
  Array<Index> terms_;   // places in the inbox, or -1 for this rank's own
  std::optional<Mailbox> mailbox_;
};

}  // namespace dualdyn
