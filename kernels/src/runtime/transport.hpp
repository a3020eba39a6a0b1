#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace dualdyn {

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
