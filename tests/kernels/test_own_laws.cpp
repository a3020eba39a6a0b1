#include "materials/neo_hookean.hpp"
#include "materials/user_law.hpp"
#include "stepping/stepper.hpp"
#include "support/checks.hpp"
#include "support/fields.hpp"
#include "support/models.hpp"
#include "support/patches.hpp"

namespace dualdyn::test {
namespace {

/// Hooke's law with Poisson's ratio 0.3. It divides by its parameter, as lanes of zeros cannot.
struct GradedHooke {
  static constexpr int dimension = 3;
  static constexpr int components = 3;
  static constexpr int parameters = 1;
  static constexpr bool linear = true;

  double lame_over_shear;

  void prepare(const Point& x, double* compliance) const { *compliance = 1 / (3 + x[0] * x[2]); }

  template <class Number>
  KOKKOS_FUNCTION void stress(const Number (&h)[3][3], const Number* compliance,
                              Number (&stress)[3][3]) const {
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) stress[i][j] = (h[i][j] + h[j][i]) / *compliance;
      stress[i][i] += lame_over_shear * (h[0][0] + h[1][1] + h[2][2]) / *compliance;
    }
  }
};

/// The built-in solid, by way of the public form.
struct OwnNeoHookean {
  static constexpr int dimension = 2;
  static constexpr int components = 2;
  static constexpr int parameters = 0;
  static constexpr bool linear = false;

  template <class Number>
  KOKKOS_FUNCTION void stress(const Number (&h)[2][2], const Number* /*none*/,
                              Number (&stress)[2][2]) const {
    NeoHookean{}.stress(h, Number{} + 1.5, stress);
  }
  template <class Number>
  KOKKOS_FUNCTION Number energy(const Number (&h)[2][2], const Number* /*none*/) const {
    const Number log_j = lanewise((1.0 + h[0][0]) * (1.0 + h[1][1]) - h[0][1] * h[1][0],
                                  [](double j) { return log(j); });
    return h[0][0] + h[1][1] - log_j + 0.5 * squared_norm(h) + 0.75 * log_j * log_j;
  }
  template <class Number>
  KOKKOS_FUNCTION Number stiffening(const Number (&h)[2][2], const Number* /*none*/) const {
    return NeoHookean{}.stiffness(h, Number{} + 1.5) / 3.5;
  }
};

void check_same_run(const Model& built_in, const Model& own) {
  for (const Execution& execution : all_schedules()) {
    Stepper expected(built_in, {}, execution);
    Stepper found(own, {}, execution);
    expected.advance(30);
    found.advance(30);
    CHECK(found.properties().force_path == "tile");
    CHECK(found.clock().time() == near(expected.clock().time(), 1e-11));
    CHECK(difference(found.displacement(), expected.displacement()) < 1e-11);
    CHECK(found.sample().energy->strain == near(expected.sample().energy->strain, 1e-10));
  }
}

}  // namespace

TEST_CASE("a linear law of the user gives the run of the same built-in one") {
  Model model = make_model(quarter_ring(3), elastic_material(), 3, 3);
  model.materials[0].young = [](const Point& x) { return 2.6 * (3 + x[0] * x[2]); };
  model.supports = {{{2, false}}};
  model.initial.velocity = {[](const Point& x) { return x[2]; }, 0.0, 0.1};
  Model own = model;
  own.materials[0] = {MaterialModel::wave, 1.0, 0.0, 0.0, 0.0};
  own.materials[0].law = compile_law(UserLawAdapter<GradedHooke>{{1.5}});
  check_same_run(model, own);
  CHECK(memory_bytes(own) == near(memory_bytes(model), 0.2));

  const auto failure = [](const Model& bad) {
    return error_of<InputError>([&] { return Solver(bad); });
  };
  std::vector<Model> bad(3, own);
  bad[0].scheme.kernel = Kernel::reference;
  bad[1].absorbing_sides = {{2, true}};
  bad[2].patches = {quarter_ring(2)};
  check_contains(failure(bad[0]), "scheme.kernel");
  check_contains(failure(bad[1]), "built-in material");
  check_contains(failure(bad[2]), "is for 3 dimensions");
}

TEST_CASE("a nonlinear law of the user can stand beside built-in ones") {
  Model model = clamped(five_patch_disc(), elastic_material(), 2, 5);
  model.materials[0].model = MaterialModel::neo_hookean;
  model.initial.velocity = {[](const Point& x) { return 0.5 * (1 - dot(x, x)); }, 0.0};
  Model own = model;
  own.materials.push_back({MaterialModel::elastic, 1.0, 0.0, 0.0, 0.0});
  own.materials[1].patches = {0, 2};
  own.materials[1].law = compile_law(UserLawAdapter<OwnNeoHookean>{});
  check_same_run(model, own);
  own.initial.displacement = {[](const Point& x) { return -2 * x[0] * std::exp(-20 * dot(x, x)); },
                              0.0};
  check_contains(error_of<InputError>([&] { return Solver(own); }), "in patch 0");
}

}  // namespace dualdyn::test
