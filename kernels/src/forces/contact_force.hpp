#pragma once

#include <memory>

#include "domain.hpp"
#include "forces/force.hpp"
#include "runtime/executor.hpp"

namespace dualdyn {

/// The model's contact of this number, by a penalty at points of the sides. Its forces are tested
/// with the B-splines like any traction, so they suit every mass. The executor must outlive it.
std::unique_ptr<Force> make_contact_force(const Executor& executor, const Domain& domain,
                                          const Model& model, std::size_t number);

}  // namespace dualdyn
