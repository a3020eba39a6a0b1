#pragma once

#include <string>
#include <vector>

#include "runtime/executor.hpp"
#include "runtime/kokkos_compatibility.hpp"

namespace dualdyn {

using Routes = std::vector<Communicator::Route>;

/// Two buffers on the device, and their way to the neighbours: straight if MPI can reach that
/// memory, and else through copies on the host.
class Mailbox {
 public:
  /// With room for `width` numbers for each unit of the routes.
  Mailbox(const Executor& executor, const std::string& label, Routes routes, Index width);

  bool has_routes() const { return !routes_.empty(); }

  /// Waits until it may be filled.
  Span<double> outbox() const;
  Span<double> inbox() const { return inbox_; }

  /// Waits for the kernels that fill the outbox. Others may be launched before `finish`.
  void start(Index width) const;

  /// The inbox is ready for the next kernel.
  void finish() const;

 private:
  const double* numbers_to_send() const { return staged_ ? host_outbox_.data() : outbox_.data(); }

  const Executor& executor_;
  Routes routes_;
  Index sent_ = 0;
  Index received_ = 0;
  bool staged_;
  Array<double> outbox_;
  Array<double> inbox_;
  Kokkos::View<double*, PinnedSpace> host_outbox_;
  Kokkos::View<double*, PinnedSpace> host_inbox_;
  mutable Index expected_ = 0;
};

}  // namespace dualdyn
