#include <utility>

#include "mass/exchanged_mass.hpp"
#include "mass/schemes.hpp"

namespace dualdyn {
namespace {

class InverseGramMass final : public InverseMass {
 public:
  InverseGramMass(KroneckerLines solver, Field diagonal, Field work)
      : solver_(std::move(solver)), diagonal_(std::move(diagonal)), work_(std::move(work)) {}

  void apply(const Field& momentum, const Field& velocity) override {
    solver_.run({momentum.data(), velocity.data(), 1.0, false, diagonal_.data(), diagonal_.data()},
                velocity.data());
  }

  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) override {
    LineArguments arguments{momentum.data(),  displacement.data(), step, true,
                            diagonal_.data(), diagonal_.data()};
    if (products != nullptr) {
      arguments.others[0] = momentum.data();
      arguments.products[0] = products->with_own;
      arguments.others[1] = products->other.data();
      arguments.products[1] = products->with_other;
    }
    solver_.run(arguments, work_.data());
  }

  Cost cost() const override { return solver_.cost(); }

 private:
  KroneckerLines solver_;
  Field diagonal_;
  Field work_;
};

}  // namespace

std::unique_ptr<InverseMass> make_inverse_gram_mass(KroneckerLines solver, const Field& diagonal,
                                                    const Field& work, const Halo* halo) {
  auto mass = std::make_unique<InverseGramMass>(std::move(solver), diagonal, work);
  if (halo == nullptr) return mass;
  return make_exchanged_mass(*halo, {nullptr, std::move(mass), nullptr}, Halo::SumAt::owners);
}

}  // namespace dualdyn
