#include <vector>

#include "mass/unfused_inverse_mass.hpp"
#include "reference/reference.hpp"

namespace dualdyn {
namespace {

class ReferenceDualMass final : public UnfusedInverseMass {
 public:
  ReferenceDualMass(const FieldAlgebra& algebra, const Domain& domain, const Field& diagonal)
      : UnfusedInverseMass(algebra),
        domain_(domain),
        diagonal_(to_host(diagonal)),
        between_(domain.entries()) {
    for (const Space& space : domain.spaces()) {
      const KroneckerFactors duals = space.duals();
      for (int c = 0; c < space.components(); ++c) factors_.push_back(space.condense(duals, c));
    }
  }

  void apply(const Field& momentum, const Field& velocity) override {
    const HostArray<double> in = to_host(momentum);
    const HostArray<double> out = to_host(velocity);
    const int components = domain_.components();
    for_each_host_task("dualdyn::reference_dual_mass", static_cast<Index>(factors_.size()),
                       [&](Index task, int) {
                         const Space& space = domain_.spaces()[task / components];
                         const Index first = space.entry(task % components, 0);
                         const double* diagonal = &diagonal_(space.offset());
                         double* result = &out(first);
                         double* between = &between_[first];
                         for (Index i = 0; i < space.points(); ++i)
                           result[i] = diagonal[i] * in(first + i);
                         pass(factors_[task][0], space, 0, result, between);
                         pass(factors_[task][1], space, 1, between, result);
                         pass(factors_[task][2], space, 2, result, between);
                         for (Index i = 0; i < space.points(); ++i)
                           result[i] = diagonal[i] * between[i];
                       });
    write_back(out, velocity);
  }

 private:
  static void pass(const BandMatrix& matrix, const Space& space, int direction, const double* in,
                   double* out) {
    const Index stride = strides(space.size())[direction];
    for (Index i = 0; i < space.points(); ++i) {
      const Index row = i / stride % space.size()[direction];
      out[i] = 0.0;
      for (Index column = matrix.begin(row); column < matrix.end(row); ++column)
        out[i] += matrix(row, column) * in[i + (column - row) * stride];
    }
  }

  const Domain& domain_;
  HostArray<double> diagonal_;
  std::vector<double> between_;
  std::vector<KroneckerFactors> factors_;  // by patch and component
};

}  // namespace

std::unique_ptr<InverseMass> make_reference_dual_mass(const FieldAlgebra& algebra,
                                                      const Domain& domain, const Field& diagonal) {
  return std::make_unique<ReferenceDualMass>(algebra, domain, diagonal);
}

}  // namespace dualdyn
