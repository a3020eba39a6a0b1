#include "runtime/transport.hpp"

#include <dualdyn/error.hpp>

#if DUALDYN_MPI
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <map>
#include <thread>
#include <vector>

#include <mpi.h>
#include <Kokkos_Macros.hpp>
#if defined(OPEN_MPI)
#include <mpi-ext.h>
#endif

namespace dualdyn {
namespace {

bool mpi_is_running() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

void check(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw ResourceError("MPI failed: " + std::string(text.data(), length));
}

void wait_for(std::vector<MPI_Request>& requests) {
  if (requests.empty()) return;
  const int code =
      MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
  check(code);
}

class MpiTransport final : public Transport {
 public:
  /// Takes the communicator over.
  explicit MpiTransport(MPI_Comm communicator) : communicator_(communicator) {
    check(MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_RETURN));
    check(MPI_Comm_rank(communicator_, &rank_));
    check(MPI_Comm_size(communicator_, &size_));
    MPI_Comm node = MPI_COMM_NULL;
    check(MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
    check(MPI_Comm_size(node, &on_node_));
    check(MPI_Comm_free(&node));
  }
  ~MpiTransport() override {
    if (mpi_is_running()) MPI_Comm_free(&communicator_);
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int ranks_on_node() const override { return on_node_; }

  bool takes_device_memory() const override {
#if defined(KOKKOS_ENABLE_CUDA) && defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
    return MPIX_Query_cuda_support() == 1;
#elif defined(MPICH)
    const char* enabled = std::getenv("MPICH_GPU_SUPPORT_ENABLED");
    return enabled != nullptr && std::string(enabled) == "1";
#else
    return false;
#endif
  }

  void reduce(double* numbers, std::size_t count, bool largest) override {
    // Every use of the ranks begins with a reduction.
    if (!mpi_is_running()) throw InputError("MPI has ended; use the solver before MPI_Finalize");
    check(MPI_Allreduce(MPI_IN_PLACE, numbers, static_cast<int>(count), MPI_DOUBLE,
                        largest ? MPI_MAX : MPI_SUM, communicator_));
  }

  void broadcast(std::string& text, int from) override {
    auto length = static_cast<int>(text.size());
    check(MPI_Bcast(&length, 1, MPI_INT, from, communicator_));
    text.resize(length);
    check(MPI_Bcast(text.data(), length, MPI_CHAR, from, communicator_));
  }

  void send(const double* numbers, std::size_t count, int to, const void* outbox) override {
    for (std::size_t done = 0; done < count; done += longest_message) {
      check(MPI_Isend(numbers + done, static_cast<int>(std::min(longest_message, count - done)),
                      MPI_DOUBLE, to, 0, communicator_, &sends_[outbox].emplace_back()));
    }
  }

  void receive(double* numbers, std::size_t count, int from) override {
    for (std::size_t done = 0; done < count; done += longest_message) {
      check(MPI_Irecv(numbers + done, static_cast<int>(std::min(longest_message, count - done)),
                      MPI_DOUBLE, from, 0, communicator_, &receives_.emplace_back()));
    }
  }

  void wait_for_receives() override {
    wait_for(receives_);
  }

  void wait_for_sends(const void* outbox) override {
    for (auto& [own, requests] : sends_) {
      if (outbox == nullptr || own == outbox) wait_for(requests);
    }
  }

  void wait_idly() override {
    MPI_Request request = MPI_REQUEST_NULL;
    check(MPI_Ibarrier(communicator_, &request));
    for (int done = 0; check(MPI_Test(&request, &done, MPI_STATUS_IGNORE)), done == 0;)
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }

  std::unique_ptr<Transport> first(int count) override {
    MPI_Comm group = MPI_COMM_NULL;
    check(MPI_Comm_split(communicator_, rank_ < count ? 0 : MPI_UNDEFINED, rank_, &group));
    return rank_ < count ? std::make_unique<MpiTransport>(group) : nullptr;
  }

 private:
  static constexpr std::size_t longest_message = std::size_t{1} << 27;  // MPI counts in ints

  MPI_Comm communicator_;
  int rank_ = 0;
  int size_ = 1;
  int on_node_ = 1;
  std::vector<MPI_Request> receives_;
  std::map<const void*, std::vector<MPI_Request>> sends_;
};

}  // namespace

bool has_mpi() {
  return true;
}

std::unique_ptr<Transport> make_mpi_transport(int communicator) {
  if (!mpi_is_running())
    throw InputError("a communicator was given, but MPI is not running; call MPI_Init first");
  MPI_Comm given = MPI_Comm_f2c(communicator);
  // Open MPI gives a null pointer for a handle that it does not know.
  if (given == MPI_COMM_NULL || given == MPI_Comm{})
    throw InputError("the communicator is not valid; give what MPI_Comm_c2f returns");
  MPI_Comm own = MPI_COMM_NULL;
  check(MPI_Comm_dup(given, &own));
  return std::make_unique<MpiTransport>(own);
}

}  // namespace dualdyn
#else
namespace dualdyn {

bool has_mpi() {
  return false;
}

std::unique_ptr<Transport> make_mpi_transport(int /*communicator*/) {
  throw InputError("a communicator was given, but this build has no MPI; set DUALDYN_MPI=ON");
}

}  // namespace dualdyn
#endif
