#include "runtime/transport.hpp"

#include <dualdyn/error.hpp>

#if DUALDYN_MPI
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <map>
#include <string_view>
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

void check(int code, std::string_view what = "MPI failed") {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw ResourceError(std::string(what) + ": " + std::string(text.data(), length));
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
    check(MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node_));
    check(MPI_Comm_size(node_, &on_node_));
  }
  ~MpiTransport() override {
    if (!mpi_is_running()) return;
    MPI_Comm_free(&node_);
    MPI_Comm_free(&communicator_);
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int ranks_on_node() const override { return on_node_; }

  bool takes_device_memory() const override {
#if defined(KOKKOS_ENABLE_CUDA) && defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
    return MPIX_Query_cuda_support() == 1;
#elif defined(KOKKOS_ENABLE_HIP) && defined(MPIX_ROCM_AWARE_SUPPORT) && MPIX_ROCM_AWARE_SUPPORT
    return MPIX_Query_rocm_support() == 1;
#elif defined(KOKKOS_ENABLE_CUDA) && defined(MPIX_GPU_SUPPORT_CUDA) && !defined(CRAY_MPICH_VERSION)
    int supported = 0;
    return MPIX_GPU_query_support(MPIX_GPU_SUPPORT_CUDA, &supported) == MPI_SUCCESS &&
           supported != 0;
#elif defined(KOKKOS_ENABLE_HIP) && defined(MPIX_GPU_SUPPORT_HIP) && !defined(CRAY_MPICH_VERSION)
    int supported = 0;
    return MPIX_GPU_query_support(MPIX_GPU_SUPPORT_HIP, &supported) == MPI_SUCCESS &&
           supported != 0;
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

  void sum_on_node(std::vector<int>& numbers) override {
    check(MPI_Allreduce(MPI_IN_PLACE, numbers.data(), static_cast<int>(numbers.size()), MPI_INT,
                        MPI_SUM, node_));
  }

  void write_together(const std::string& path, const std::vector<FileRun>& runs,
                      const double* numbers) override {
    std::vector<MPI_Aint> starts;
    std::vector<int> counts;
    std::size_t total = 0;
    for (const FileRun& run : runs) {
      starts.push_back(run.first_byte);
      total += counts.emplace_back(run.count);
    }
    std::vector<double> stored(total);
    // After a failure a rank still makes every call, so that the others do not wait for it.
    int failure = total > std::numeric_limits<int>::max() ? MPI_ERR_COUNT : MPI_SUCCESS;
    const auto note = [&](int code) { failure = failure != MPI_SUCCESS ? failure : code; };
    MPI_File file = MPI_FILE_NULL;
    int opened = open_together(path, file);
    // ROMIO takes what stands before a colon in the path for a kind of file system.
    if (opened != MPI_SUCCESS && path.find(':') != std::string::npos)
      opened = open_together("ufs:" + path, file);
    note(opened);
    if (opened == MPI_SUCCESS) {
      MPI_Datatype places = MPI_DATATYPE_NULL;
      note(MPI_Type_create_hindexed(static_cast<int>(runs.size()), counts.data(), starts.data(),
                                    MPI_DOUBLE, &places));
      note(MPI_Type_commit(&places));
      note(MPI_File_set_view(file, 0, MPI_DOUBLE, runs.empty() ? MPI_DOUBLE : places, "native",
                             MPI_INFO_NULL));
      const int count = failure == MPI_SUCCESS ? static_cast<int>(total) : 0;
      note(MPI_File_write_at_all(file, 0, numbers, count, MPI_DOUBLE, MPI_STATUS_IGNORE));
      note(MPI_File_sync(file));
      // Open MPI 4 reports success on a full disk, so the numbers are read back.
      note(MPI_Barrier(communicator_));
      note(MPI_File_sync(file));
      note(MPI_File_read_at_all(file, 0, stored.data(), count, MPI_DOUBLE, MPI_STATUS_IGNORE));
      if (count > 0 && std::memcmp(stored.data(), numbers, count * sizeof(double)) != 0)
        note(MPI_ERR_IO);
      note(MPI_File_close(&file));
      note(MPI_Type_free(&places));
    }
    check(failure, "cannot write " + path);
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

  /// It fails on all ranks if it does on any.
  int open_together(const std::string& name, MPI_File& file) {
    const int code =
        MPI_File_open(communicator_, name.c_str(), MPI_MODE_RDWR, MPI_INFO_NULL, &file);
    double failed = code == MPI_SUCCESS ? 0.0 : 1.0;
    reduce(&failed, 1, true);
    return code == MPI_SUCCESS && failed != 0.0 ? MPI_ERR_FILE : code;
  }

  MPI_Comm communicator_;
  MPI_Comm node_ = MPI_COMM_NULL;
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
