#include <algorithm>
#include <vector>

#include "kronecker/line_program.hpp"
#include "mass/unfused_inverse_mass.hpp"
#include "reference/reference.hpp"

namespace dualdyn {
namespace {

class ReferenceDualMass final : public UnfusedInverseMass {
 public:
  ReferenceDualMass(const FieldAlgebra& algebra, const Domain& domain, const Field& diagonal,
                    bool exact)
      : UnfusedInverseMass(algebra),
        exact_(exact),
        domain_(domain),
        diagonal_(to_host(diagonal)),
        between_(domain.entries()) {
    for (const Space& space : domain.spaces()) {
      const KroneckerFactors all = exact ? space.grams_with_end_masses() : space.duals();
      for (int c = 0; c < space.components(); ++c)
        factors_.push_back(exact ? all : space.condense(all, c));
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
                         for (int d = 0; d < 3; ++d) {
                           if (exact_) {
                             solve(factors_[task][d], space, d, space.free_box(task % components),
                                   result, between);
                           } else {
                             pass(factors_[task][d], space, d, result, between);
                           }
                           std::copy_n(between, space.points(), result);
                         }
                         for (Index i = 0; i < space.points(); ++i)
                           result[i] = diagonal[i] * between[i];
                       });
    write_back(out, velocity);
  }

 private:
  static void solve(const BandMatrix& matrix, const Space& space, int direction, const Box& free,
                    const double* in, double* out) {
    const Index stride = strides(space.size())[direction];
    std::fill_n(out, space.points(), 0.0);
    if (free.empty()) return;
    for_each_index(free, [&](const Index3& at) {
      out[flatten(at, space.size())] = in[flatten(at, space.size())];
    });
    const BandFactors factors(principal_part(matrix, free.begin[direction], free.end[direction]));
    Box starts = free;
    starts.end[direction] = starts.begin[direction] + 1;
    for_each_index(starts, [&](const Index3& at) {
      factors.solve(out + flatten(at, space.size()), stride, 1, 0);
    });
  }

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

  bool exact_;
  const Domain& domain_;
  HostArray<double> diagonal_;
  std::vector<double> between_;
  std::vector<KroneckerFactors> factors_;  // by patch and component
};

}  // namespace

std::unique_ptr<InverseMass> make_reference_dual_mass(const FieldAlgebra& algebra,
                                                      const Domain& domain, const Field& diagonal) {
  return std::make_unique<ReferenceDualMass>(algebra, domain, diagonal, false);
}

std::unique_ptr<InverseMass> make_reference_gram_mass(const FieldAlgebra& algebra,
                                                      const Domain& domain, const Field& diagonal) {
  return std::make_unique<ReferenceDualMass>(algebra, domain, diagonal, true);
}

}  // namespace dualdyn
