#pragma once

#include <initializer_list>
#include <memory>
#include <utility>
#include <vector>

#include <dualdyn/block.hpp>
#include <dualdyn/error.hpp>
#include <dualdyn/placement.hpp>

#include "domain.hpp"
#include "runtime/executor.hpp"

// How the public classes behave in another's program.

namespace dualdyn {

/// Starts Kokkos until the end of the program, unless it is running.
void provide_kokkos();

/// Throws InputError unless this thread can launch kernels.
void require_kokkos();

/// Kokkos aborts if a View is freed after its end, so then the memory is left to the system.
template <class Inside>
void dispose(Inside* inside) {
  if (Kokkos::is_initialized()) delete inside;
}

/// What is inside a public object.
template <class Handle>
auto& opened(const Handle& inside) {
  if (!inside) throw InputError("this object has been moved from");
  return *inside;
}

/// Provides Kokkos too.
Execution execution_of(const Placement& placement);

/// Lets one call at a time into an object, on all its ranks together.
class CallGuard {
 public:
  template <class Action>
  void pass(const Communicator& ranks, const Action& action) {
    require_kokkos();
    if (busy_) throw InputError("this object is in use; what it calls back must not call it");
    const Busy busy(busy_);
    ranks.together(action);
  }

 private:
  struct Busy {
    explicit Busy(bool& flag) : flag(flag = true) {}
    ~Busy() { flag = false; }
    bool& flag;
  };

  bool busy_ = false;
};

/// Throws InputError unless each has `size` entries, and no two overlap.
void check_fields(Index size, std::initializer_list<std::pair<const char*, ConstField>> fields);

/// For the kernels, which take their input as a Field and leave it alone.
inline Field as_input(const ConstField& field) {
  return Field(const_cast<double*>(field.data()), field.size());
}

std::vector<Block> blocks_of(const Domain& domain);

}  // namespace dualdyn
