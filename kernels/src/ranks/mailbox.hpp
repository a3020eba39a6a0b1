#pragma once

#include <string>
#include <vector>

#include "runtime/executor.hpp"

namespace dualdyn {

using Routes = std::vector<Communicator::Route>;

/// Two buffers on the device, and their way to the neighbours: straight if MPI can reach that
/// memory, and else through copies on the host.
class Mailbox {
 public:
  /// Each buffer holds `capacity` numbers.
  Mailbox(const Executor& executor, const std::string& label, Index capacity);

  Span<double> outbox() const { return outbox_; }
  Span<double> inbox() const { return inbox_; }

  /// Waits for the kernels that fill the outbox. Others may be launched before `finish`.
  void start(const Routes& routes, Index width) const;

  /// The inbox is ready for the next kernel.
  void finish() const;

 private:
  const Executor& executor_;
  bool staged_;
  Array<double> outbox_;
  Array<double> inbox_;
  HostArray<double> host_outbox_;
  HostArray<double> host_inbox_;
  mutable Index expected_ = 0;
};

}  // namespace dualdyn
