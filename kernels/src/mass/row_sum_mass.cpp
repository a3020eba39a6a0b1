#include "mass/exchanged_mass.hpp"
#include "mass/schemes.hpp"

namespace dualdyn {
namespace {

class RowSumMass final : public InverseMass {
 public:
  RowSumMass(const FieldAlgebra& algebra, const Field& inverse)
      : algebra_(algebra), inverse_(inverse) {}

  void apply(const Field& momentum, const Field& velocity) override {
    algebra_.multiply(inverse_, momentum, velocity);
  }

  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) override {
    const double* inverse = inverse_.data();
    const double* in = momentum.data();
    double* out = displacement.data();
    algebra_.for_entries(
        "dualdyn::row_sum_mass", KOKKOS_LAMBDA(Index i) { out[i] += step * inverse[i] * in[i]; });
    if (products == nullptr) return;
    add_product(in, in, products->with_own);
    add_product(in, products->other.data(), products->with_other);
  }

  void add_product(const double* left, const double* right, double* slot) const {
    if (slot == nullptr) return;
    const double* inverse = inverse_.data();
    algebra_.add_sum(
        "dualdyn::row_sum_product", slot,
        KOKKOS_LAMBDA(Index i) { return right[i] * inverse[i] * left[i]; });
  }

 private:
  FieldAlgebra algebra_;
  Field inverse_;
};

}  // namespace

std::unique_ptr<InverseMass> make_row_sum_mass(const FieldAlgebra& algebra, const Domain& domain,
                                               const Field& masses, const Halo* halo) {
  const HostArray<double> sums = to_host(masses);
  const Field inverse = to_device(on_free_entries(
      "dualdyn::inverse_row_sums", domain, [&](Index, Index point) { return 1 / sums(point); }));
  auto mass = std::make_unique<RowSumMass>(algebra, inverse);
  if (halo == nullptr) return mass;
  halo->clear_ghosts(inverse);
  return make_exchanged_mass(*halo, {nullptr, std::move(mass), nullptr}, Halo::SumAt::owners);
}

}  // namespace dualdyn
