#pragma once

#include <cstdint>

#include <Kokkos_Core.hpp>

#include <dualdyn/field.hpp>

#include "runtime/memory.hpp"
#include "runtime/simd.hpp"
#include "runtime/unroll.hpp"

#if DUALDYN_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

// The two kinds of worker that a portable kernel is handed with its task. Neither knows of warps.

namespace dualdyn {

/// The threads of a Kokkos team. All of them must make the same calls.
class Team {
 public:
  using Member = Kokkos::TeamPolicy<ExecutionSpace>::member_type;

  KOKKOS_FUNCTION explicit Team(const Member& member) : member_(member) {}

  /// Neighbouring threads take neighbouring items, and item i always goes to the same thread.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_each(int count, const Body& body) const {
    DUALDYN_ROLLED
    for (int i = member_.team_rank(); i < count; i += member_.team_size()) body(i);
  }

  /// Calls body(i, j) for all i < width and j < height.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_box(int width, int height, const Body& body) const {
    for_each(width * height, [&](int n) { body(n % width, n / width); });
  }

  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION double sum_over(int count, const Term& term) const {
    double own = 0.0;
    for_each(count, [&](int i) { own += term(i); });
    return sum(own);
  }

  /// Calls body(i, access, parts) for all i, and adds to `sums` what that adds to `parts`. It loads
  /// and stores through `access`, which here takes one number, and on a CPU a register.
  template <int Count, class Body>
  KOKKOS_FORCEINLINE_FUNCTION void sum_each(int count, double (&sums)[Count],
                                            const Body& body) const {
    double parts[Count] = {};
    for_each(count, [&](int i) { body(i, Entry{}, parts); });
    DUALDYN_GPU_UNROLL
    for (int k = 0; k < Count; ++k) sums[k] += sum(parts[k]);
  }

  /// The same without sums. On a CPU the count must be a multiple of 8.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_registers(int count, const Body& body) const {
    for_each(count, [&](int i) { body(i, Entry{}); });
  }

  /// Of one number from each thread. All get the result. The barrier frees the memory of the
  /// reduction for the next.
  KOKKOS_FUNCTION double sum(double own) const {
    member_.team_reduce(Kokkos::Sum<double>(own));
    barrier();
    return own;
  }
  KOKKOS_FUNCTION double largest(double own) const {
    member_.team_reduce(Kokkos::Max<double>(own));
    barrier();
    return own;
  }

  KOKKOS_FUNCTION bool leads() const { return member_.team_rank() == 0; }

  KOKKOS_FORCEINLINE_FUNCTION void barrier() const {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
    __syncthreads();  // Kokkos would first ask whether the block has several teams
#elif DUALDYN_THREAD_SANITIZER
    // It does not understand Kokkos's fences. With a single mark, a thread that is already at the
    // next barrier would seem to come before one that is still leaving this one.
    static char marks[2];
    char* const mark = &marks[barriers_++ % 2];
    if (size() > 1) __tsan_release(mark);
    member_.team_barrier();
    if (size() > 1) __tsan_acquire(mark);
#else
    member_.team_barrier();
#endif
  }

  /// May be taken once for each task. The launch must have asked for its size.
  template <class Scratch>
  KOKKOS_FORCEINLINE_FUNCTION Scratch& scratch() const {
    // Kokkos 3 aligns to 8 bytes only.
    char* bytes = static_cast<char*>(member_.team_shmem().get_shmem(sizeof(Scratch) + 8));
    return *reinterpret_cast<Scratch*>(bytes + (reinterpret_cast<std::uintptr_t>(bytes) & 8));
  }

  KOKKOS_FUNCTION int rank() const {
    return member_.team_rank();
  }
  KOKKOS_FUNCTION int size() const {
    return member_.team_size();
  }

 private:
  struct Entry {
    KOKKOS_FUNCTION static double load(const double* at) { return *at; }
    KOKKOS_FUNCTION static void store(double* at, double value) { *at = value; }
  };

  const Member& member_;
#if DUALDYN_THREAD_SANITIZER
  mutable unsigned barriers_ = 0;
#endif
};

/// One host thread, with loops that the compiler can vectorise.
class SingleThread {
 public:
  template <class Body>
  void for_each(int count, const Body& body) const {
    for (Index i = 0; i < count; ++i) body(i);
  }

  template <class Body>
  void for_box(int width, int height, const Body& body) const {
    for (int j = 0; j < height; ++j) {
      for (int i = 0; i < width; ++i) body(i, j);
    }
  }

  /// In an order that depends on `count` alone.
  template <class Term>
  double sum_over(int count, const Term& term) const {
    constexpr Index chains = 8;
    double sum = 0.0;
    Index i = 0;
    if (count >= 4 * chains) {
      double sums[chains] = {};
      for (; i + chains <= count; i += chains) {
        DUALDYN_UNROLL
        for (Index k = 0; k < chains; ++k) sums[k] += term(i + k);
      }
      for (const double part : sums) sum += part;
    }
    for (; i < count; ++i) sum += term(i);
    return sum;
  }

  template <int Count, class Body>
  void sum_each(int count, double (&sums)[Count], const Body& body) const {
    Simd<double> parts[Count] = {};
    Index i = 0;
    for (; i + lanes<double> <= count; i += lanes<double>) body(i, WholeRegister{}, parts);
    for (; i < count; ++i) body(i, SingleLane{}, sums);
    DUALDYN_UNROLL
    for (int k = 0; k < Count; ++k) sums[k] += sum_of_lanes<double>(parts[k]);
  }

  template <class Body>
  void for_registers(int count, const Body& body) const {
    for (int i = 0; i < count; i += lanes<double>) body(i, WholeRegister{});
  }

  void barrier() const {}
  double sum(double own) const { return own; }
  double largest(double own) const { return own; }
  bool leads() const { return true; }
};

/// What each thread of a GPU's team keeps in its registers from one barrier to the next. A team on
/// the host has fewer threads than these `Most` lanes, so there each thread stands for several.
template <class State, int Most>
class Lanes {
 public:
  using Lane = State;

  /// On a GPU the team must have `count` threads.
  KOKKOS_FORCEINLINE_FUNCTION explicit Lanes(const Team& team, int count = Most)
      : team_(team), count_(count) {}

  /// Calls body(lane, state). A state begins undefined.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each(const Body& body) {
#if DUALDYN_ON_GPU
    const int lane = team_.rank();
    __builtin_assume(lane >= 0 && lane < Most);
    body(lane, states_[0]);
#else
    for (int lane = team_.rank(); lane < count_; lane += team_.size()) body(lane, states_[lane]);
#endif
  }

  /// Over all lanes, of a number in their states. All threads get the result.
  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION double sum(const Term& term) {
    double own = 0.0;
    each([&](int, const State& state) { own += term(state); });
    return team_.sum(own);
  }
  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION double largest(const Term& term) {
    double own = 0.0;
    each([&](int, const State& state) { own = term(state) > own ? term(state) : own; });
    return team_.largest(own);
  }

 private:
  const Team& team_;
  int count_;
  State states_[DUALDYN_ON_GPU ? 1 : Most];
};

/// A few numbers that a GPU loads with one instruction.
template <class Real, int Count>
struct alignas(Count * sizeof(Real)) Pack {
  Real at[Count];

  KOKKOS_FORCEINLINE_FUNCTION void add(Real factor, const Pack term) {
    DUALDYN_UNROLL
    for (int i = 0; i < Count; ++i) at[i] += factor * term.at[i];
  }
};

/// The same pointer into an array on the device. nvcc cannot see how it was found, so it adds each
/// later offset with one instruction, and not with four in 64 bits.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T* anchored(T* pointer) {
#if defined(__CUDA_ARCH__)
  asm volatile("" : "+l"(pointer));
  __builtin_assume(__isGlobal(pointer));
#endif
  return pointer;
}

/// Makes a GPU load again what it needs after this, and so frees the registers that held it.
KOKKOS_FORCEINLINE_FUNCTION void forget_loads() {
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  asm volatile("" ::: "memory");
#endif
}

template <class Integer>
KOKKOS_FORCEINLINE_FUNCTION constexpr Integer smaller(Integer a, Integer b) {
  return a < b ? a : b;
}
template <class Integer>
KOKKOS_FORCEINLINE_FUNCTION constexpr Integer larger(Integer a, Integer b) {
  return a > b ? a : b;
}

}  // namespace dualdyn
