#include "ranks/mailbox.hpp"

namespace dualdyn {
namespace {

template <class View>
auto front_of(const View& view, Index count) {
  return Kokkos::subview(view, Kokkos::make_pair(Index{0}, count));
}

}  // namespace

Mailbox::Mailbox(const Executor& executor, const std::string& label, Index capacity)
    : executor_(executor),
      staged_(separate_memory && !executor.ranks().takes_device_memory()),
      outbox_(allocate_untouched<double>(label, capacity)),
      inbox_(allocate_untouched<double>(label, capacity)),
      host_outbox_(allocate_on_host<double>(label, staged_ ? capacity : 0)),
      host_inbox_(allocate_on_host<double>(label, staged_ ? capacity : 0)) {}

void Mailbox::start(const Routes& routes, Index width) const {
  Index sent = 0;
  expected_ = 0;
  for (const Communicator::Route& route : routes) {
    sent += width * route.sent;
    expected_ += width * route.received;
  }
  if (staged_ && sent > 0)
    Kokkos::deep_copy(executor_.space(), front_of(host_outbox_, sent), front_of(outbox_, sent));
  if (!routes.empty()) executor_.space().fence();
  executor_.ranks().start_exchange(routes, width, staged_ ? host_outbox_.data() : outbox_.data(),
                                   staged_ ? host_inbox_.data() : inbox_.data());
}

void Mailbox::finish() const {
  executor_.ranks().finish_exchange();
  if (staged_ && expected_ > 0) {
    Kokkos::deep_copy(executor_.space(), front_of(inbox_, expected_),
                      front_of(host_inbox_, expected_));
  }
}

}  // namespace dualdyn
