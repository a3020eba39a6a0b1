#include "forces/force_list.hpp"

#include <algorithm>
#include <utility>

namespace dualdyn {

void ForceList::prepend(std::shared_ptr<Force> force) {
  forces_.insert(forces_.begin(), std::move(force));
  gather_traits();
}

void ForceList::append(std::shared_ptr<Force> force) {
  forces_.push_back(std::move(force));
  gather_traits();
}

void ForceList::remove(const Force* force) {
  const auto is_it = [&](const auto& own) { return own.get() == force; };
  forces_.erase(std::remove_if(forces_.begin(), forces_.end(), is_it), forces_.end());
  gather_traits();
}

void ForceList::gather_traits() {
  traits_ = {};
  for (const auto& force : forces_) {
    const Force::Traits& own = force->traits();
    traits_.time_factors += own.time_factors;
    traits_.asks_host |= own.asks_host;
    traits_.needs_velocity |= own.needs_velocity;
    traits_.has_memory |= own.has_memory;
    traits_.limits_step |= own.limits_step;
    traits_.reports_work |= own.reports_work;
    traits_.needs_earlier_velocity |= own.needs_earlier_velocity;
    traits_.sums += own.sums;
    traits_.stiffening = std::max(traits_.stiffening, own.stiffening);
    traits_.viscous_time = std::max(traits_.viscous_time, own.viscous_time);
  }
}

void ForceList::begin(const Field& displacement, const Field& scratch) {
  for (const auto& force : forces_) force->begin(displacement, scratch);
}

void ForceList::recall(const Field& displacement) {
  for (const auto& force : forces_) force->recall(displacement);
}

void ForceList::add_tangent(double scale, double gain, const Field& in, const Field& out,
                            double* energy) {
  for (const auto& force : forces_) force->add_tangent(scale, gain, in, out, energy);
}

void ForceList::visit_state(StateVisitor& visit) {
  for (const auto& force : forces_) force->visit_state(visit);
}

}  // namespace dualdyn
