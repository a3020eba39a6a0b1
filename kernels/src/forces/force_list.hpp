#pragma once

#include <memory>
#include <vector>

#include <dualdyn/model.hpp>

#include "forces/force.hpp"

namespace dualdyn {

/// All forces on a body. Each member calls that of the same name of every Force that has it, in the
/// order of the list. That order fixes the round-off of a step.
///
/// Mass damping is the one force that is only a number here. It is -α π, so an integrator applies
/// it to its own momentum, and can do that implicitly.
class ForceList {
 public:
  explicit ForceList(const Damping& damping = {}) : damping_(damping) {}

  const Damping& damping() const { return damping_; }

  /// The time factors of all forces follow each other, in the order of the list.
  const Force::Traits& traits() const { return traits_; }

  // Once an integrator has been made, a change must leave the numbers of time factors and sums as
  // they are.
  void prepend(std::shared_ptr<Force> force);
  void append(std::shared_ptr<Force> force);
  void remove(const Force* force);

  /// The first force of this type, or null.
  template <class Kind>
  Kind* find() const {
    for (const auto& force : forces_) {
      if (auto* found = dynamic_cast<Kind*>(force.get())) return found;
    }
    return nullptr;
  }

  void prepare(const LoadTime& time, double* time_factors) const {
    if (traits_.time_factors == 0) return;
    for (const auto& force : forces_) {
      if (force->traits().time_factors == 0) continue;
      force->prepare(time, time_factors);
      time_factors += force->traits().time_factors;
    }
  }

  void ask(const ForceState& state) {
    if (!traits_.asks_host) return;
    for (const auto& force : forces_) force->ask(state);
  }

  void add(const ForceState& state, const double* time_factors, double scale, const Field& out,
           ForceSums sums) {
    for (const auto& force : forces_) {
      force->add(state, time_factors, scale, out, sums);
      time_factors += force->traits().time_factors;
      sums.products += force->traits().time_factors;
      sums.own += force->traits().sums;
    }
  }

  void add_power(const Field& velocity, const PowerSums& power) const {
    for (const auto& force : forces_) force->add_power(velocity, power);
  }

  void commit() {
    if (!traits_.has_memory) return;
    for (const auto& force : forces_) force->commit();
  }

  HeldEnergy read(ReadLevel level, const double* sums) {
    HeldEnergy all;
    if (traits_.sums == 0) return all;
    for (const auto& force : forces_) {
      all = all + force->read(level, sums);
      level.time_factors += force->traits().time_factors;
      sums += force->traits().sums;
    }
    return all;
  }

  void begin(const Field& displacement, const Field& scratch);
  void recall(const Field& displacement);
  void add_tangent(double scale, double gain, const Field& in, const Field& out, double* energy);
  void visit_state(StateVisitor& visit);

 private:
  void gather_traits();

  Damping damping_;
  std::vector<std::shared_ptr<Force>> forces_;
  Force::Traits traits_;
};

}  // namespace dualdyn
