#pragma once

#include <exception>
#include <memory>
#include <utility>
#include <vector>

#include <dualdyn/knot_vector.hpp>

#include "partition.hpp"
#include "runtime/transport.hpp"

namespace dualdyn {

/// What a rank has sent to its neighbours, and the time that it has spent in MPI, waiting included.
struct Traffic {
  double messages = 0.0;
  double bytes = 0.0;
  double seconds = 0.0;
};

/// The processes that share a model. On one alone, nothing here does anything.
///
/// Every collective operation begins with the same check for failures. A rank that throws inside
/// `together` answers the next check with its error, whatever the others are about to do, and all
/// throw that error. So nothing hangs.
class Communicator {
 public:
  Communicator() = default;
  explicit Communicator(std::unique_ptr<Transport> transport);

  const Share& share() const { return share_; }
  int size() const { return share_.ranks; }
  bool alone() const { return size() == 1; }
  bool leads() const { return share_.rank == 0; }
  int ranks_on_node() const { return alone() ? 1 : transport_->ranks_on_node(); }
  double share_of_node() const { return static_cast<double>(ranks_on_node()) / size(); }
  bool takes_device_memory() const { return !alone() && transport_->takes_device_memory(); }
  const Traffic& traffic() const { return traffic_; }

  /// If the action throws on any rank, this throws on all: the error of the lowest.
  template <class Action>
  void together(const Action& action) const {
    if (alone()) return action();
    check_failures();
    const CheckMode checking(*this, false);
    try {
      action();
      check_failures();
    } catch (...) {
      settle();
    }
  }

  /// Calls an action that cannot fail on one rank alone. Its messages skip the check.
  template <class Action>
  void unchecked(const Action& action) const {
    const CheckMode skipping(*this, true);
    action();
  }

  /// Waits for all ranks, and throws the error of any.
  void check_failures() const {
    if (!alone()) share_failure(nullptr);
  }

  // Over all ranks, with the result on each.
  void sum(double* numbers, Index count) const { reduce(numbers, count, false); }
  void largest(double* numbers, Index count) const { reduce(numbers, count, true); }
  double sum(double number) const;
  double largest(double number) const;

  // As Transport describes them. There must be several ranks.
  void sum_on_node(std::vector<int>& numbers) const {
    check_failures();
    transport_->sum_on_node(numbers);
  }
  void write_together(const std::string& path, const std::vector<FileRun>& runs,
                      const double* numbers) const {
    check_failures();
    transport_->write_together(path, runs, numbers);
    check_failures();
  }

  /// Numbers for a neighbour and from it, which lie after those of the route before.
  struct Route {
    int rank;
    Index sent;
    Index received;
  };

  /// All ranks must call these two in turn, also those without a route. Counts are in units of
  /// `width` numbers.
  void start_exchange(const std::vector<Route>& routes, Index width, const double* outbox,
                      double* inbox) const;
  void finish_exchange() const;

  /// Inside `unchecked` a rank goes on before its neighbours have taken its messages, so that it
  /// can be a little ahead of them. This waits until an outbox is free; a check frees them all.
  void reclaim(const double* outbox) const;

  /// Calls action(group) on the first `count` ranks, while the others sleep.
  template <class Action>
  void with_first(int count, const Action& action) const {
    const std::shared_ptr<const Communicator> group = first(count);
    std::exception_ptr failure;
    try {
      if (group) group->together([&] { action(group); });
    } catch (...) {
      failure = std::current_exception();
    }
    if (!alone()) transport_->wait_idly();
    if (failure) std::rethrow_exception(failure);
  }

 private:
  struct CheckMode {
    CheckMode(const Communicator& ranks, bool unchecked)
        : flag(ranks.unchecked_), before(std::exchange(flag, unchecked)) {}
    ~CheckMode() { flag = before; }
    bool& flag;
    bool before;
  };

  void reduce(double* numbers, Index count, bool largest) const;
  void share_failure(const std::exception_ptr& failure) const;
  [[noreturn]] void settle() const;
  std::shared_ptr<const Communicator> first(int count) const;

  std::unique_ptr<Transport> transport_;
  Share share_;
  mutable Traffic traffic_;
  mutable bool unchecked_ = false;
  mutable bool announced_ = false;  // the error on its way to `together` is known to all ranks
};

}  // namespace dualdyn
