#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace dualdyn {

/// Doubles that follow each other in a file.
struct FileRun {
  std::int64_t first_byte;
  int count;
};

/// The little of MPI that the library uses. Its failures are ResourceErrors.
class Transport {
 public:
  virtual ~Transport() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual int ranks_on_node() const = 0;
  virtual bool takes_device_memory() const = 0;

  /// In place, with the result on every rank.
  virtual void reduce(double* numbers, std::size_t count, bool largest) = 0;
  virtual void broadcast(std::string& text, int from) = 0;

  virtual void sum_on_node(std::vector<int>& numbers) = 0;

  /// Writes the numbers to the runs of a file that exists, waits for the disk, and reads them back.
  /// The runs must rise, and differ from those of the other ranks.
  virtual void write_together(const std::string& path, const std::vector<FileRun>& runs,
                              const double* numbers) = 0;

  /// These only begin. Messages between two ranks arrive in their order.
  virtual void send(const double* numbers, std::size_t count, int to, const void* outbox) = 0;
  virtual void receive(double* numbers, std::size_t count, int from) = 0;
  virtual void wait_for_receives() = 0;

  /// Those from an outbox, or with null all.
  virtual void wait_for_sends(const void* outbox) = 0;

  /// A barrier that leaves the processor to others.
  virtual void wait_idly() = 0;

  /// The first `count` ranks; null on the others. All must call it.
  virtual std::unique_ptr<Transport> first(int count) = 0;
};

/// Whether this build has MPI.
bool has_mpi();

/// On a duplicate of the communicator with this Fortran handle. Throws InputError without MPI, or
/// unless it is running.
std::unique_ptr<Transport> make_mpi_transport(int communicator);

}  // namespace dualdyn
