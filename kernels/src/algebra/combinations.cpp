#include "algebra/combinations.hpp"

#include <cmath>
#include <utility>

namespace dualdyn {
namespace {

class SumOfOperators final : public Operator {
 public:
  explicit SumOfOperators(std::vector<std::unique_ptr<Operator>> terms)
      : terms_(std::move(terms)) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    for (const auto& term : terms_) term->add(scale, in, out, readings);
  }

  void add_with_mass(double scale, double gain, const Field& in, const Field& out) override {
    for (const auto& term : terms_) term->add_with_mass(scale, gain, in, out);
  }

  void add_in_step(double scale, const Field& in, const Field& out, const Readings& readings,
                   const Increment& increment) override {
    for (const auto& term : terms_) term->add_in_step(scale, in, out, readings, increment);
  }

  void list_variables(std::vector<InternalVariables>& all) const override {
    for (const auto& term : terms_) term->list_variables(all);
  }

  Cost cost() const override {
    Cost sum;
    for (const auto& term : terms_) sum += term->cost();
    return sum;
  }

 private:
  std::vector<std::unique_ptr<Operator>> terms_;
};

class PressurePass final : public Operator {
 public:
  explicit PressurePass(std::unique_ptr<Operator> pass) : pass_(std::move(pass)) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    add_in_step(scale, in, out, readings, {});
  }

  void add_in_step(double scale, const Field& in, const Field& out, const Readings& readings,
                   const Increment& increment) override {
    Readings own = readings;
    own.dissipated = readings.viscous_loss;
    pass_->add_in_step(scale, in, out, own, increment);
  }

  void list_variables(std::vector<InternalVariables>& all) const override {
    pass_->list_variables(all);
  }

  Cost cost() const override { return pass_->cost(); }

 private:
  std::unique_ptr<Operator> pass_;
};

class TangentAtRest final : public Operator {
 public:
  TangentAtRest(const FieldAlgebra& algebra, Operator& force, double tiny)
      : algebra_(algebra),
        force_(force),
        tiny_(tiny),
        small_(algebra.allocate("dualdyn::tangent_displacement")),
        product_(algebra.allocate("dualdyn::tangent_force")) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    const double size = std::sqrt(algebra_.square(in) / static_cast<double>(algebra_.whole_size()));
    if (size == 0.0) return;
    algebra_.combine(tiny_ / size, in, 0.0, small_);
    algebra_.set_zero(product_);
    force_.add(size / tiny_, small_, product_, {});
    algebra_.combine(scale, product_, 1.0, out);
    if (readings.energy != nullptr) algebra_.add_dot(in, product_, readings.energy);
  }

 private:
  FieldAlgebra algebra_;
  Operator& force_;
  double tiny_;
  Field small_;
  Field product_;
};

}  // namespace

std::unique_ptr<Operator> make_sum(std::vector<std::unique_ptr<Operator>> terms) {
  if (terms.size() == 1) return std::move(terms.front());
  return std::make_unique<SumOfOperators>(std::move(terms));
}

std::unique_ptr<Operator> as_pressure_pass(std::unique_ptr<Operator> pass) {
  return std::make_unique<PressurePass>(std::move(pass));
}

std::unique_ptr<Operator> make_tangent_at_rest(const FieldAlgebra& algebra, Operator& force,
                                               double tiny) {
  return std::make_unique<TangentAtRest>(algebra, force, tiny);
}

}  // namespace dualdyn
