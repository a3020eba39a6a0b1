// Preloaded into the ranks, it stands for an MPI that reports success on a full disk.
#include <mpi.h>

extern "C" [[gnu::visibility("default")]] int MPI_File_write_at_all(
    MPI_File /*fh*/, MPI_Offset /*offset*/, const void* /*buf*/, int /*count*/,
    MPI_Datatype /*datatype*/, MPI_Status* /*status*/) {
  return MPI_SUCCESS;
}
