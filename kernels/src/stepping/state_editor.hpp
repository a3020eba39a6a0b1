#pragma once

#include <memory>

#include <dualdyn/solver.hpp>

#include "system/system.hpp"

namespace dualdyn {

/// Makes a state that the solver can go on from out of what a host has written. The system must
/// outlive it.
class StateEditor {
 public:
  explicit StateEditor(System& system);

  /// Calls `edit`, and mends what it has done to fixed entries and to copies. Throws InputError if
  /// the result is not finite.
  void edit(const Solver::Edit& edit, const Field& displacement, const Field& velocity);

  /// Of the last edit.
  const Field& velocity_change() const { return velocity_change_; }

  /// The momentum that the inverse mass turns into that.
  Field momentum_change();

  /// Takes back the last edit, also one that has thrown.
  void undo(const Field& displacement) const;

 private:
  void mend(const Field& field, const Field& before) const;
  void equalise_joints(const Field& field) const;

  System& system_;
  const FieldAlgebra& algebra_;
  Field free_;  // 1 at the free entries
  Field displacement_before_;
  Field velocity_change_;
  std::unique_ptr<Operator> consistent_;
};

}  // namespace dualdyn
