#include "commands/mpi_session.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>
#include <thread>

#if DUALDYN_MPI
#include <mpi.h>
#endif
#if defined(_OPENMP)
#include <omp.h>
#endif

#include <dualdyn/error.hpp>

namespace dualdyn {

#if DUALDYN_MPI
MpiSession::MpiSession() : world_(std::make_shared<Communicator>()) {
  // Without a launcher MPI_Init would start a daemon, which takes a third of a second.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
    started_ = started_ || std::getenv(name) != nullptr;
  if (!started_) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  world_ = std::make_shared<Communicator>(make_mpi_transport(MPI_Comm_c2f(MPI_COMM_WORLD)));
}
#else
MpiSession::MpiSession() : world_(std::make_shared<Communicator>()) {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    const char* size = std::getenv(name);
    if (size != nullptr && std::string_view(size) != "1")
      throw InputError(
          "this build has no MPI; run it as one process, or build with DUALDYN_MPI=ON");
  }
}
#endif

MpiSession::~MpiSession() {
  if (!started_) return;
  world_.reset();
#if DUALDYN_MPI
  MPI_Finalize();
#endif
}

int threads_per_rank(const Communicator& ranks) {
  for (const char* name : {"OMP_NUM_THREADS", "KOKKOS_NUM_THREADS"}) {
    if (std::getenv(name) != nullptr) return 0;
  }
  if (ranks.alone()) return 0;
  int threads = static_cast<int>(std::thread::hardware_concurrency()) / ranks.ranks_on_node();
#if defined(_OPENMP)
  threads = std::min(threads, omp_get_num_procs());  // those that the launcher has bound it to
#endif
  return std::max(1, threads);
}

}  // namespace dualdyn
