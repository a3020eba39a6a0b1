#include <string>
#include <utility>
#include <vector>

#include "mass/unfused_inverse_mass.hpp"
#include "reference/reference.hpp"

namespace dualdyn {
namespace {

class ReferenceDualMass final : public UnfusedInverseMass {
 public:
  ReferenceDualMass(const Space& space, Field diagonal)
      : UnfusedInverseMass({space.points(), space.components()}),
        size_(space.size()),
        diagonal_(std::move(diagonal)),
        between_(algebra().allocate("dualdyn::reference_pass")) {
    const KroneckerFactors duals = space.duals();
    for (int c = 0; c < space.components(); ++c) factors_.push_back(space.condense(duals, c));
  }

  void apply(const Field& momentum, const Field& velocity) override {
    scale(momentum, velocity);
    pass(0, velocity, between_);
    pass(1, between_, velocity);
    pass(2, velocity, between_);
    scale(between_, velocity);
  }

 private:
  void scale(const Field& in, const Field& out) const {
    static const std::string label = "dualdyn::reference_scale";
    algebra().for_ranges(label, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) out(i) = diagonal_(i % product(size_)) * in(i);
    });
  }

  void pass(int direction, const Field& in, const Field& out) const {
    static const std::string label = "dualdyn::reference_pass";
    const Index stride = strides(size_)[direction];
    algebra().for_ranges(label, [&](Index begin, Index end) {
      const BandMatrix& matrix = factors_[begin / product(size_)][direction];
      for (Index i = begin; i < end; ++i) {
        const Index row = i / stride % size_[direction];
        out(i) = 0.0;
        for (Index column = matrix.begin(row); column < matrix.end(row); ++column) {
          out(i) += matrix(row, column) * in(i + (column - row) * stride);
        }
      }
    });
  }

  Index3 size_;
  Field diagonal_;
  Field between_;
  std::vector<KroneckerFactors> factors_;
};

}  // namespace

std::unique_ptr<InverseMass> make_reference_dual_mass(const Space& space, const Field& diagonal) {
  return std::make_unique<ReferenceDualMass>(space, diagonal);
}

}  // namespace dualdyn
