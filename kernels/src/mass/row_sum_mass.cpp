#include <string>

#include "mass/free_entries.hpp"
#include "mass/schemes.hpp"

namespace dualdyn {
namespace {

class RowSumMass final : public InverseMass {
 public:
  RowSumMass(const Space& space, const Field& masses)
      : algebra_(space.points(), space.components()),
        inverse_(algebra_.allocate("dualdyn::inverse_row_sums")) {
    set_free_entries("dualdyn::invert_row_sums", space, algebra_, inverse_,
                     [&](Index, Index point) { return 1 / masses(point); });
  }

  void apply(const Field& momentum, const Field& velocity) override {
    static const std::string label = "dualdyn::row_sum_mass";
    algebra_.for_ranges(label, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) velocity(i) = inverse_(i) * momentum(i);
    });
  }

  void drift(double step, const Field& momentum, const Field& displacement,
             const VelocityProducts* products) override {
    static const std::string label = "dualdyn::row_sum_mass";
    algebra_.for_ranges(label, [&, step](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) displacement(i) += step * inverse_(i) * momentum(i);
    });
    if (products == nullptr) return;
    const auto product_with = [&](const Field& other) {
      return algebra_.sum_ranges(label, [&](Index begin, Index end) {
        double sum = 0.0;
        for (Index i = begin; i < end; ++i) sum += other(i) * inverse_(i) * momentum(i);
        return sum;
      });
    };
    *products->with_own = product_with(momentum);
    *products->with_other = product_with(products->other);
  }

 private:
  FieldAlgebra algebra_;
  Field inverse_;
};

}  // namespace

std::unique_ptr<InverseMass> make_row_sum_mass(const Space& space, const Field& masses) {
  return std::make_unique<RowSumMass>(space, masses);
}

}  // namespace dualdyn
