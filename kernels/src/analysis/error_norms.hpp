#pragma once

#include <string>

#include <dualdyn/field.hpp>

#include "domain.hpp"
#include "runtime/communicator.hpp"

namespace dualdyn {

struct ErrorNorms {
  double error = 0.0;
  double exact = 0.0;
};

/// The L2 norms of (field - exact) and of exact, with degree + 2 Gauss points.
ErrorNorms l2_norms(const Domain& domain, const ConstField& field, const VectorFunction& exact,
                    const std::string& key, const Communicator& ranks = {});

}  // namespace dualdyn
