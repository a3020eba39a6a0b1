#include "kronecker/kronecker_operators.hpp"

#include <algorithm>
#include <cmath>

#include "kronecker/band_product.hpp"
#include "runtime/parallel.hpp"

namespace dualdyn {
namespace {

class KroneckerOperator final : public Operator {
 public:
  explicit KroneckerOperator(std::unique_ptr<BandProduct> product) : product_(std::move(product)) {}

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    product_->run({in.data(), out.data(), scale, true, nullptr, readings.energy});
  }

  Cost cost() const override { return product_->cost(false); }

 private:
  std::unique_ptr<BandProduct> product_;
};

/// Adds ∫ E A T' R' dx over a box of points, for the NURBS R and the test functions T.
void add_bar_stiffness(const Space& space, const Grid& grid, const Box& points,
                       BandMatrix& matrix) {
  const MaterialField material = space.material();
  const BasisTable& basis = grid.basis[0];
  GridMap map(space.patch(), grid.geometry, points);
  for_each_index(points, [&](const Index3& at) {
    const MappedPoint mapped = map(at);
    const double factor = grid.weight(at) * material.area(mapped.position) *
                          material.moduli(mapped.position).shear *
                          space.test_factor(mapped.weight) /
                          (space.volume_factor(mapped) * mapped.weight * mapped.weight);
    const Index first = basis.first[at[0]];
    const auto slope = [&](int a, double sign) {
      return space.weight(first + a) *
             (basis.slope(at[0])[a] + sign * mapped.weight_slope[0] * basis.value(at[0])[a]);
    };
    for (int a = 0; a < basis.order; ++a) {
      const double test = slope(a, space.squared_weight_tests() ? 1.0 : -1.0);
      for (int b = 0; b < basis.order; ++b)
        matrix.at(first + a, first + b) += factor * (test * slope(b, -1.0));
    }
  });
}

KroneckerSum bar_stiffness(const Space& space, const Grid& grid) {
  BandMatrix matrix(space.points(), space.knots()[0].degree());
  const Index3 parts{divide_up(grid.size()[0], 8192), 1, 1};
  for (Index colour = 0; colour < 2; ++colour) {
    for_each_host_task("dualdyn::bar_stiffness", (parts[0] + 1 - colour) / 2, [&](Index task, int) {
      add_bar_stiffness(space, grid, even_part(grid.size(), parts, {2 * task + colour, 0, 0}),
                        matrix);
    });
  }
  KroneckerSum sum(space, space.components());
  sum.add_diagonal_block(0, {matrix, {}, {}});
  return sum;
}

}  // namespace

KroneckerSum kronecker_stiffness(const Space& space, std::array<Rule, 3> rules) {
  const int dimension = space.dimension();
  if (dimension == 1) return bar_stiffness(space, Grid(space, std::move(rules)));
  // Matrix 2 r + c of a direction has its rows differentiated if r is 1, and its columns if c is.
  KroneckerSum sum(space, space.components());
  for (int d = 0; d < 3; ++d) {
    for (int kind = 0; kind < (d < dimension ? 4 : 1); ++kind) {
      // In an absorbing layer each slope is divided by the stretch.
      const Rule rule = space.layers(d).weighted(rules[d], -(kind / 2 + kind % 2));
      sum.matrices[d].push_back(
          d < dimension ? space.owned_rows(
                              gram_matrix(space.knots()[d], rule, kind / 2 == 1, kind % 2 == 1), d)
                        : BandMatrix());
    }
  }
  sum.rows = {KroneckerSum::owned_rows(space)};
  const MappedPoint centre = map_point(space.patch(), {0.5, 0.5, 0.5});
  const Moduli moduli = space.material().moduli(centre.position);
  Matrix3 inverse = centre.inverse_jacobian();
  // Round-off in J would cost a box the terms of a sheared patch.
  for (Point& row : inverse) {
    const double noise = 1e-15 * norm(row);
    for (double& entry : row) entry = std::abs(entry) < noise ? 0.0 : entry;
  }
  for (int in = 0; in < space.components(); ++in) {
    for (int b = 0; b < dimension; ++b) {
      Matrix3 gradient{};
      gradient[in] = inverse[b];
      const Matrix3 stress = linear_stress(moduli, gradient, space.components());
      for_each_index(whole({dimension, space.components(), 1}), [&](const Index3& at) {
        const Index a = at[0];
        KroneckerSum::Term term{static_cast<int>(at[1]), in,
                                space.volume_factor(centre) * dot(stress[at[1]], inverse[a])};
        for (int d = 0; d < 3; ++d) term.matrix[d] = (d == a ? 2 : 0) + (d == b ? 1 : 0);
        if (term.factor != 0.0) sum.terms.push_back(term);
      });
    }
  }
  return sum;
}

double uniform_inertia(const Space& space) {
  const MappedPoint centre = map_point(space.patch(), {0.5, 0.5, 0.5});
  return space.volume_factor(centre) * space.material().inertia(centre.position);
}

KroneckerSum kronecker_mass(const Space& space) {
  const KroneckerFactors grams = space.grams();
  KroneckerSum sum(space, space.components());
  for (int c = 0; c < space.components(); ++c)
    sum.add_diagonal_block(c, grams, uniform_inertia(space));
  return sum;
}

std::unique_ptr<Operator> make_kronecker_operator(const Executor& executor, const char* label,
                                                  const std::vector<KroneckerSum>& patches) {
  return std::make_unique<KroneckerOperator>(make_band_product(executor, label, patches));
}

}  // namespace dualdyn
