#include <algorithm>
#include <cmath>

#include <dualdyn/error.hpp>

#include "mass/schemes.hpp"
#include "mass/unfused_inverse_mass.hpp"

namespace dualdyn {
namespace {

/// S̄ M̄ 1
Field dual_row_sums(const FieldAlgebra& algebra, const Domain& domain, Operator& consistent,
                    InverseMass& duals) {
  Field sums = to_device(free_ones(domain));
  const Field masses = algebra.allocate("dualdyn::free_row_sums");
  consistent.add(1.0, sums, masses, {});
  duals.apply(masses, sums);
  return sums;
}

/// The diagonal commutes with S̄ if it is constant along every direction in which S̄ has a band.
bool commutes(const Space& space, const double* row_sums) {
  const KroneckerFactors duals = space.duals();
  bool constant = !space.squared_weight_tests();
  for (int c = 0; c < space.components(); ++c) {
    const Box& free = space.free_box(c);
    const double* sums = row_sums + space.entry(c, 0);
    for_each_index(free, [&](const Index3& at) {
      const double sum = sums[flatten(at, space.size())];
      if (!(sum > 0.0)) {
        throw InputError("scheme.mass",
                         "dual-row-sum gives this model a mass that is not positive; use "
                         "\"dual\", or refine the mesh");
      }
      Index3 corner = at;
      for (int d = 0; d < 3; ++d) corner[d] = duals[d].reach() > 0 ? free.begin[d] : at[d];
      if (std::abs(sums[flatten(corner, space.size())] - sum) > 1e-10 * sum) constant = false;
    });
  }
  return constant;
}

class DualRowSumMass final : public UnfusedInverseMass {
 public:
  DualRowSumMass(const FieldAlgebra& algebra, const Domain& domain, Operator& consistent)
      : UnfusedInverseMass(algebra), duals_(make_dual_mass(algebra.executor(), domain, {})) {
    const HostArray<double> sums = to_host(dual_row_sums(algebra, domain, consistent, *duals_));
    for (const Space& space : domain.spaces())
      symmetric_ = commutes(space, sums.data()) && symmetric_;
    inverse_ = to_device(on_free_entries("dualdyn::inverse_dual_row_sums", domain,
                                         [&](Index i, Index) { return 1 / sums(i); }));
  }

  void apply(const Field& momentum, const Field& velocity) override {
    duals_->apply(momentum, velocity);
    algebra().multiply(inverse_, velocity, velocity);
  }

  bool symmetric() const override { return symmetric_; }

 private:
  std::unique_ptr<InverseMass> duals_;
  Field inverse_;
  bool symmetric_ = true;
};

}  // namespace

std::unique_ptr<InverseMass> make_dual_row_sum_mass(const FieldAlgebra& algebra,
                                                    const Domain& domain, Operator& consistent) {
  if (!domain.joints().empty()) {
    throw InputError(
        "scheme.mass",
        "dual-row-sum is not defined across interfaces, seams and collapsed edges; use "
        "\"dual\"");
  }
  return std::make_unique<DualRowSumMass>(algebra, domain, consistent);
}

void to_dual_row_sum_momentum(const FieldAlgebra& algebra, const Domain& domain,
                              Operator& consistent, const Field& velocity) {
  const std::unique_ptr<InverseMass> duals = make_dual_mass(algebra.executor(), domain, {});
  algebra.multiply(dual_row_sums(algebra, domain, consistent, *duals), velocity, velocity);
  std::vector<KroneckerSum> sums;
  std::vector<Box> free;
  for (const Space& space : domain.spaces()) {
    KroneckerSum& sum = sums.emplace_back(space, space.components());
    for (int c = 0; c < space.components(); ++c) {
      sum.add_diagonal_block(c, space.condense(space.duals(), c));
      free.push_back(space.free_box(c));
    }
  }
  KroneckerLines(algebra.executor(), "dualdyn::dual_solve", LineAction::solve, sums,
                 domain.dimension(), free)
      .run({velocity.data(), velocity.data()}, velocity.data());
}

}  // namespace dualdyn
