#include "statics/stiffness_factor.hpp"

#include <cmath>
#include <new>

#include "message.hpp"
#include "statics/assembly.hpp"
#include "statics/rigid_motions.hpp"

namespace dualdyn {
namespace {

constexpr double most_matrix_entries = 3e7;
constexpr double most_factor_entries = 1e8;

// Rough rates of one core. They are constants, so that the same case always takes the same way.
constexpr double seconds_per_product = 1e-5;
constexpr double seconds_per_product_flop = 2e-10;
constexpr double seconds_per_matrix_entry = 1e-7;
constexpr double seconds_per_factor_flop = 5e-10;

}  // namespace

SparseMatrix assemble_on(const FreeUnknowns& unknowns, const System& system, Operator& symmetric) {
  const CsrMatrix csr = assemble(system.algebra(), system.domain(), symmetric);
  const Index size = system.algebra().size();
  // Its rows serve as columns.
  const Eigen::Map<const SparseMatrix> matrix(size, size, csr.starts.back(), csr.starts.data(),
                                              csr.columns.data(), csr.values.data());
  return SparseMatrix(unknowns.basis().transpose()) * SparseMatrix(matrix * unknowns.basis());
}

bool StiffnessFactor::is_cheaper_than(double products) {
  if (!system_.ranks().alone()) return false;
  if (product_seconds_ == 0.0) {
    const double flops = system_.stiffness().cost().flops;
    product_seconds_ =
        seconds_per_product +
        seconds_per_product_flop * (flops + 100.0 * static_cast<double>(system_.algebra().size()));
    const AssemblySize size = assembly_size(system_.domain());
    assembly_seconds_ =
        size.entries > most_matrix_entries
            ? HUGE_VAL
            : size.products * product_seconds_ + size.entries * seconds_per_matrix_entry;
  }
  const double budget = products * product_seconds_;
  if (!(assembly_seconds_ < budget)) return false;
  if (factor_seconds_ == 0.0) analyse();
  return factor_seconds_ < budget;
}

void StiffnessFactor::analyse() {
  const Phase phase("dualdyn::assemble_stiffness");
  try {
    factors_.emplace(assemble_on(unknowns(), system_, system_.stiffness()));
  } catch (const std::bad_alloc&) {
    factors_.reset();
  }
  if (factors_ && factors_->entries() > most_factor_entries) factors_.reset();
  factor_seconds_ = factors_ ? seconds_per_factor_flop * (1 + factors_->flops()) : HUGE_VAL;
}

Eigen::VectorXd StiffnessFactor::solve(const Eigen::VectorXd& force) {
  if (!factorised_) {
    const Phase phase("dualdyn::factorise_stiffness");
    if (factor_seconds_ > 3) {
      system_.executor().announce(message("factorising the stiffness, for roughly ",
                                          std::lround(factor_seconds_), " s on one core"));
    }
    factors_->factorise(rigid_mode_count(system_.domain()) > 0 ? 1e-14 : 0.0);
    factorised_ = true;
  }
  return factors_->solve(force);
}

Operator& StiffnessFactor::pointwise() {
  if (!system_.uses(Kernel::kronecker)) return system_.stiffness();
  if (!pointwise_) pointwise_ = system_.make_pointwise_stiffness();
  return *pointwise_;
}

const FreeUnknowns& StiffnessFactor::unknowns() {
  return unknowns_ ? *unknowns_ : unknowns_.emplace(system_.domain());
}

}  // namespace dualdyn
