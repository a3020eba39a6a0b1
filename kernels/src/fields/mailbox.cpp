#include "fields/mailbox.hpp"

#include <utility>

namespace dualdyn {
namespace {

template <class View>
auto front_of(const View& view, Index count) {
  return Kokkos::subview(view, Kokkos::make_pair(Index{0}, count));
}

}  // namespace

Mailbox::Mailbox(const Executor& executor, const std::string& label, Routes routes, Index width)
    : executor_(executor),
      routes_(std::move(routes)),
      staged_(separate_memory && !executor.ranks().takes_device_memory()) {
  for (const Communicator::Route& route : routes_) {
    sent_ += route.sent;
    received_ += route.received;
  }
  outbox_ = allocate_untouched<double>(label, width * sent_);
  inbox_ = allocate_untouched<double>(label, width * received_);
  if (!staged_) return;
  host_outbox_ =
      allocate_view<Kokkos::View<double*, PinnedSpace>>(label + host_mark, width * sent_);
  host_inbox_ =
      allocate_view<Kokkos::View<double*, PinnedSpace>>(label + host_mark, width * received_);
}

Span<double> Mailbox::outbox() const {
  if (sent_ > 0) executor_.ranks().reclaim(numbers_to_send());
  return outbox_;
}

void Mailbox::start(Index width) const {
  expected_ = width * received_;
  if (staged_ && sent_ > 0) {
    Kokkos::deep_copy(executor_.space(), front_of(host_outbox_, width * sent_),
                      front_of(outbox_, width * sent_));
  }
  if (has_routes()) executor_.space().fence();
  executor_.ranks().start_exchange(routes_, width, numbers_to_send(),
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
