#pragma once

#include <Kokkos_Core.hpp>

#include <dualdyn/field.hpp>

#include "runtime/memory.hpp"
#include "runtime/unroll.hpp"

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

  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION double sum_over(int count, const Term& term) const {
    double own = 0.0;
    for_each(count, [&](int i) { own += term(i); });
    return sum(own);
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
  KOKKOS_FUNCTION void barrier() const { member_.team_barrier(); }

  /// May be taken once for each task.
  template <class T>
  KOKKOS_FUNCTION T* scratch(int count) const {
    return static_cast<T*>(member_.team_shmem().get_shmem(count * sizeof(T)));
  }

 private:
  const Member& member_;
};

/// One host thread, with loops that the compiler can vectorise.
class SingleThread {
 public:
  template <class Body>
  void for_each(int count, const Body& body) const {
    for (Index i = 0; i < count; ++i) body(i);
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

  double largest(double own) const { return own; }
  bool leads() const { return true; }
};

/// Splits an index into a row and a place in it, without the division that a GPU lacks.
/// index · length must stay below 2^20.
class RowSplit {
 public:
  KOKKOS_FUNCTION explicit RowSplit(int length)
      : length_(length), inverse_(((1U << 20) + length - 1) / length) {}

  KOKKOS_FUNCTION int row(int index) const { return static_cast<int>((index * inverse_) >> 20); }
  KOKKOS_FUNCTION int place(int index) const { return index - row(index) * length_; }

 private:
  int length_;
  unsigned inverse_;
};

}  // namespace dualdyn
