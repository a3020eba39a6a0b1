#include "runtime/communicator.hpp"

#include <chrono>
#include <filesystem>
#include <new>
#include <string>

#include <dualdyn/error.hpp>

namespace dualdyn {
namespace {

/// Adds its own lifetime to a count of seconds.
class Timed {
 public:
  explicit Timed(double& seconds) : seconds_(seconds) {}
  ~Timed() { seconds_ += std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  double& seconds_;
  Clock::time_point start_ = Clock::now();
};

/// Stands for an exception of a kind that only the rank that has thrown it knows.
struct RemoteError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

bool is_remote(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const RemoteError&) {
    return true;
  } catch (...) {
    return false;
  }
}

/// A letter for its kind, and its message. That of bad input is its key, a zero and its reason.
std::string packed(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    return 'I' + error.key() + '\0' + error.reason();
  } catch (const NumericalError& error) {
    return std::string("N") + error.what();
  } catch (const ResourceError& error) {
    return std::string("R") + error.what();
  } catch (const std::filesystem::filesystem_error& error) {
    return "Rcannot write " + error.path1().string() + ": " + error.code().message();
  } catch (const std::bad_alloc&) {
    return "Rout of memory";
  } catch (const std::exception& error) {
    return std::string("?") + error.what();
  } catch (...) {
    return "?another rank has failed";
  }
}

[[noreturn]] void throw_unpacked(const std::string& text) {
  const std::string rest = text.substr(1);
  if (text[0] == 'N') throw NumericalError(rest);
  if (text[0] == 'R') throw ResourceError(rest);
  if (text[0] != 'I') throw RemoteError(rest);
  const std::size_t key = rest.find('\0');
  if (key == 0) throw InputError(rest.substr(1));
  throw InputError(rest.substr(0, key), rest.substr(key + 1));
}

}  // namespace

Communicator::Communicator(std::unique_ptr<Transport> transport)
    : transport_(std::move(transport)), share_{transport_->rank(), transport_->size()} {}

void Communicator::share_failure(const std::exception_ptr& failure) const {
  const Timed timed(traffic_.seconds);
  transport_->wait_for_sends(nullptr);
  // The error of the lowest rank wins, but a copy of an error never beats its original.
  double claim = failure ? (is_remote(failure) ? 1 : 2) * size() - share_.rank : 0;
  transport_->reduce(&claim, 1, true);
  if (claim == 0.0) return;
  const int source = (2 * size() - static_cast<int>(claim)) % size();
  std::string text = source == share_.rank ? packed(failure) : "";
  transport_->broadcast(text, source);
  announced_ = true;
  // A host's own kind of exception reaches it as it was thrown.
  if (source == share_.rank && text[0] == '?') std::rethrow_exception(failure);
  throw_unpacked(text);
}

void Communicator::settle() const {
  try {
    if (!announced_) share_failure(std::current_exception());
    throw;
  } catch (...) {
    announced_ = false;
    throw;
  }
}

void Communicator::reduce(double* numbers, Index count, bool largest) const {
  if (alone()) return;
  check_failures();
  const Timed timed(traffic_.seconds);
  transport_->reduce(numbers, count, largest);
}

double Communicator::sum(double number) const {
  sum(&number, 1);
  return number;
}

double Communicator::largest(double number) const {
  largest(&number, 1);
  return number;
}

void Communicator::start_exchange(const std::vector<Route>& routes, Index width,
                                  const double* outbox, double* inbox) const {
  if (!unchecked_) check_failures();
  const Timed timed(traffic_.seconds);
  for (const Route& route : routes) {
    transport_->receive(inbox, route.received * width, route.rank);
    inbox += route.received * width;
  }
  const double* next = outbox;
  for (const Route& route : routes) {
    transport_->send(next, route.sent * width, route.rank, outbox);
    next += route.sent * width;
    traffic_.messages += route.sent > 0 ? 1 : 0;
    traffic_.bytes += static_cast<double>(route.sent * width * sizeof(double));
  }
}

void Communicator::finish_exchange() const {
  const Timed timed(traffic_.seconds);
  transport_->wait_for_receives();
  if (!unchecked_) transport_->wait_for_sends(nullptr);
}

void Communicator::reclaim(const double* outbox) const {
  const Timed timed(traffic_.seconds);
  transport_->wait_for_sends(outbox);
}

std::shared_ptr<const Communicator> Communicator::first(int count) const {
  if (alone()) return std::make_shared<Communicator>();
  check_failures();
  std::unique_ptr<Transport> group = transport_->first(count);
  return group ? std::make_shared<Communicator>(std::move(group)) : nullptr;
}

}  // namespace dualdyn
