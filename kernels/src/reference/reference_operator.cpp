#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "materials/neo_hookean.hpp"
#include "materials/st_venant_kirchhoff.hpp"
#include "reference/reference.hpp"
#include "runtime/memory.hpp"
#include "textbook_plasticity.hpp"

namespace dualdyn {
namespace {

/// A NURBS function at a point, with its derivatives by the parameters or the coordinates.
struct ShapeFunction {
  Index point;
  double value;
  Point slope;
};

struct StoredPoint {
  Matrix3 inverse_jacobian;
  double mass;
  Moduli moduli;  // times the volume
  double volume;
  double yield_stress;
  PressureConstants pressure;
};

/// What a layer of elements adds to the Readings.
struct LayerReadings {
  double energy = 0.0;
  double inversion = 0.0;
  double stiffening = 0.0;
  double dissipated = 0.0;
};

/// The estimate is the tuned kernels' own: it has no textbook form.
double stiffening_at(MaterialModel model, const Moduli& moduli, const Matrix3& gradient,
                     int dimension) {
  const auto of_size = [&](auto size) {
    double h[size()][size()];
    for (int i = 0; i < size() * size(); ++i)
      h[i / size()][i % size()] = gradient[i / size()][i % size()];
    const double ratio = moduli.lame / moduli.shear;
    return (model == MaterialModel::neo_hookean ? NeoHookean{}.stiffness(h, ratio)
                                                : StVenantKirchhoff{}.stiffness(h, ratio)) /
           (ratio + 2);
  };
  return dimension == 3   ? of_size(std::integral_constant<int, 3>{})
         : dimension == 2 ? of_size(std::integral_constant<int, 2>{})
                          : of_size(std::integral_constant<int, 1>{});
}

/// How much thinner a solid has become, as the tuned kernels bound its square.
double squeeze_at(Matrix3 f, int dimension) {
  for (int i = 0; i < 3; ++i) f[i][i] += 1.0;
  const Matrix3 cofactor{cross(f[1], f[2]), cross(f[2], f[0]), cross(f[0], f[1])};
  const double volume = dot(f[0], cofactor[0]);
  double mean = 0.0;
  double squares = 0.0;
  for_each_index(whole({dimension, dimension, 1}), [&](const Index3& at) {
    const double entry = dot(cofactor[at[0]], cofactor[at[1]]) / (volume * volume);
    mean += at[0] == at[1] ? entry / dimension : 0.0;
  });
  for_each_index(whole({dimension, dimension, 1}), [&](const Index3& at) {
    const double entry = dot(cofactor[at[0]], cofactor[at[1]]) / (volume * volume);
    squares += std::pow(entry - (at[0] == at[1] ? mean : 0.0), 2);
  });
  return mean + std::sqrt(squares * (1.0 - 1.0 / dimension));
}

int variables_of(const Space& space, Form form, StressPart part) {
  if (form == Form::mass || space.material().linear()) return 0;
  if (part == StressPart::pressure) return PressureVariables::count;
  return is_plastic(space.material().given()) ? PlasticVariables::count(space.dimension()) : 0;
}

class ReferenceOperator final : public Operator {
 public:
  ReferenceOperator(const Executor& executor, const Space& space, Grid grid, Form form,
                    StressPart part, double least_crossing_time)
      : executor_(executor),
        space_(space),
        grid_(std::move(grid)),
        form_(form),
        part_(part),
        least_crossing_time_(least_crossing_time),
        count_(variables_of(space, form, part)),
        stored_(allocate_on_host<StoredPoint>("dualdyn::reference_points", product(grid_.size()))),
        shapes_("dualdyn::reference_shapes", functions_per_point()) {
    for (int d = 0; d < 3; ++d) {
      const std::vector<Index>& first = grid_.basis[d].first;
      for (Index q = 0; q < grid_.basis[d].size(); ++q) {
        if (q == 0 || first[q] != first[q - 1]) starts_[d].push_back(q);
      }
      elements_[d] = static_cast<Index>(starts_[d].size());
      starts_[d].push_back(grid_.basis[d].size());
    }
    layers_.resize(elements_[space.dimension() - 1]);
    const HostArray<double> variables =
        zeros_on_host("dualdyn::reference_variables", count_ * product(grid_.size()), 1);
    prepare(space.patch().refined(space.knots()), variables.data());
    variables_ = to_device(variables);
  }

  void add(double scale, const Field& in, const Field& out, const Readings& readings) override {
    add_in_step(scale, in, out, readings, {});
  }

  void list_variables(std::vector<InternalVariables>& all) const override {
    if (count_ == 0) return;
    all.push_back({&space_, grid_, count_, variables_, [this](const Index3& at, int variable) {
                     return count_ * flatten(at, grid_.size()) + variable;
                   }});
  }

  void add_in_step(double scale, const Field& in, const Field& out, const Readings& readings,
                   const Increment& increment) override {
    const HostArray<double> variables = to_host(variables_);
    const HostArray<double> source = to_host(in);
    const HostArray<double> target = to_host(out);
    // Layers of elements that are degree + 1 apart share no control point.
    const Index colours = grid_.basis[space_.dimension() - 1].order;
    const auto layers = static_cast<Index>(layers_.size());
    for (Index colour = 0; colour < std::min(colours, layers); ++colour) {
      for_each_host_task("dualdyn::reference_elements", divide_up(layers - colour, colours),
                         [&](Index task, int worker) {
                           const Index layer = colour + task * colours;
                           layers_[layer] = {};
                           for_each_point(layer, [&](const Index3& at) {
                             add_point(at, shapes_.of(worker), scale, &source(space_.offset()),
                                       &target(space_.offset()), increment, variables.data(),
                                       layers_[layer]);
                           });
                         });
    }
    write_back(target, out);
    write_back(variables, variables_);
    LayerReadings all;
    for (const LayerReadings& layer : layers_) {
      all = {all.energy + layer.energy, std::max(all.inversion, layer.inversion),
             std::max(all.stiffening, layer.stiffening), all.dissipated + layer.dissipated};
    }
    executor_.contribute({readings.energy}, all.energy);
    executor_.contribute({readings.inversion, true}, all.inversion);
    executor_.contribute({readings.stiffening, true}, all.stiffening);
    if (count_ > 0) executor_.contribute({readings.dissipated}, all.dissipated);
  }

 private:
  Index3 orders() const {
    return {grid_.basis[0].order, grid_.basis[1].order, grid_.basis[2].order};
  }
  Index functions_per_point() const { return product(orders()); }

  template <class Visit>
  void for_each_point(Index layer, const Visit& visit) const {
    Box elements = whole(elements_);
    elements.begin[space_.dimension() - 1] = layer;
    elements.end[space_.dimension() - 1] = layer + 1;
    for_each_index(elements, [&](const Index3& element) {
      Box points;
      for (int d = 0; d < 3; ++d) {
        points.begin[d] = starts_[d][element[d]];
        points.end[d] = starts_[d][element[d] + 1];
      }
      for_each_index(points, visit);
    });
  }

  /// R = w N / W, with derivatives by the parameters. Returns W = Σ w N likewise.
  ShapeFunction evaluate_shapes(const Index3& at, ShapeFunction* shapes) const {
    const BasisTable& u = grid_.basis[0];
    const BasisTable& v = grid_.basis[1];
    const BasisTable& w = grid_.basis[2];
    ShapeFunction total{0, 0.0, {}};
    ShapeFunction* shape = shapes;
    for_each_index(whole(orders()), [&](const Index3& a) {
      const Index point = flatten(
          {u.first[at[0]] + a[0], v.first[at[1]] + a[1], w.first[at[2]] + a[2]}, space_.size());
      const Point n{u.value(at[0])[a[0]], v.value(at[1])[a[1]], w.value(at[2])[a[2]]};
      const Point s{u.slope(at[0])[a[0]], v.slope(at[1])[a[1]], w.slope(at[2])[a[2]]};
      const double weight = space_.weight(point);
      *shape = {
          point,
          weight * n[0] * n[1] * n[2],
          {weight * s[0] * n[1] * n[2], weight * n[0] * s[1] * n[2], weight * n[0] * n[1] * s[2]}};
      total.value += shape->value;
      for (int d = 0; d < 3; ++d) total.slope[d] += shape->slope[d];
      ++shape;
    });
    const double scale = 1.0 / total.value;
    for (shape = shapes; shape != shapes + functions_per_point(); ++shape) {
      shape->value *= scale;
      for (int d = 0; d < 3; ++d)
        shape->slope[d] = (shape->slope[d] - shape->value * total.slope[d]) * scale;
    }
    return total;
  }

  void prepare(const Patch& refined, double* variables) {
    const auto layers = static_cast<Index>(layers_.size());
    for_each_host_task("dualdyn::reference_prepare", layers, [&](Index layer, int worker) {
      const MaterialField material = space_.material();
      for_each_point(layer, [&](const Index3& at) {
        ShapeFunction* shapes = shapes_.of(worker);
        evaluate_shapes(at, shapes);
        MappedPoint mapped;
        Matrix3 tangents{};
        for (int d = space_.dimension(); d < 3; ++d) tangents[d][d] = 1.0;
        const Point& near = refined.control_points()[shapes->point];
        for_each_index(whole({3, functions_per_point(), 1}), [&](const Index3& term) {
          const ShapeFunction& shape = shapes[term[1]];
          const Index i = term[0];
          const double coordinate = refined.control_points()[shape.point][i];
          mapped.position[i] += shape.value * coordinate;
          for (int a = 0; a < 3; ++a) tangents[a][i] += shape.slope[a] * (coordinate - near[i]);
        });
        // In an absorbing layer the slopes have been divided by its stretch.
        for (int a = 0; a < space_.dimension(); ++a) {
          for (double& entry : tangents[a])
            entry *= space_.layers(a).stretch(grid_.rules[a].points[at[a]]);
        }
        if (is_in_space(space_.patch())) tangents[2] = unit(cross(tangents[0], tangents[1]));
        for (int a = 0; a < 3; ++a)
          mapped.adjugate[a] = cross(tangents[(a + 1) % 3], tangents[(a + 2) % 3]);
        mapped.determinant = dot(tangents[0], mapped.adjugate[0]);
        const double volume = grid_.weight(at) * space_.volume_factor(mapped);
        const double solid = volume * material.area(mapped.position);
        const Moduli moduli = material.moduli(mapped.position);
        const Index number = flatten(at, grid_.size());
        StoredPoint& stored = stored_(number);
        stored = {mapped.inverse_jacobian(),
                  volume * material.inertia(mapped.position),
                  {part_ == StressPart::pressure ? 0.0 : solid * moduli.shear,
                   part_ == StressPart::shear ? 0.0 : solid * moduli.lame},
                  solid,
                  0.0,
                  {}};
        if (count_ == 0) return;
        if (part_ == StressPart::pressure) {
          stored.pressure = {
              material.pressure_modulus(mapped.position), moduli.lame + 2 * moduli.shear,
              least_thickness(space_, grid_, at, mapped) / material.speeds(mapped.position)[1]};
          return;
        }
        stored.yield_stress = material.yield_stress(mapped.position);
        variables[count_ * number + PlasticVariables::strength] =
            static_strength(material, stored.yield_stress, 0.0, 0.0);
      });
    });
  }

  /// Times the volume. Of the stiffening it knows the larger part, which is that of thinning.
  FiniteResponse respond(const StoredPoint& stored, const Matrix3& gradient,
                         const Increment& increment, double* variables,
                         LayerReadings& found) const {
    const MaterialField& material = space_.material();
    if (count_ == 0) {
      found.stiffening = std::max(found.stiffening, stiffening_at(material.model(), stored.moduli,
                                                                  gradient, space_.dimension()));
      return finite_response(material.model(), stored.moduli, gradient);
    }
    std::array<double, PlasticVariables::count(3)> next{};
    std::copy_n(variables, count_, next.begin());
    const double squeeze = squeeze_at(gradient, space_.dimension());
    const BulkViscosity viscosity = material.given().bulk_viscosity.value_or(BulkViscosity{0, 0});
    InelasticResponse response = part_ == StressPart::pressure
                                     ? pressure_response(stored.pressure, viscosity, gradient,
                                                         squeeze, increment.step, next.data())
                                     : plastic_response(material, stored.yield_stress, gradient,
                                                        increment.step, next.data());
    double stiffening = 1.0;
    if (part_ == StressPart::pressure) {
      const double rate = (std::log(response.volume_ratio) - variables[0]) / increment.step;
      stiffening -= std::min(0.0, std::log(response.volume_ratio)) +
                    4 * std::pow(viscosity.quadratic, 2) * least_crossing_time_ / increment.step *
                        std::min(0.0, rate) * stored.pressure.crossing_time /
                        std::max(1.0, squeeze);
    }
    found.stiffening = std::max(found.stiffening, squeeze * stiffening);
    if (increment.advances) std::copy_n(next.begin(), count_, variables);
    found.dissipated += stored.volume * response.dissipated;
    response.energy *= stored.volume;
    for (int k = 0; k < 9; ++k) response.stress[k / 3][k % 3] *= stored.volume;
    return {response.stress, response.energy, response.volume_ratio};
  }

  void add_point(const Index3& at, ShapeFunction* shapes, double scale, const double* in,
                 double* out, const Increment& increment, double* variables,
                 LayerReadings& found) const {
    const StoredPoint& stored = stored_(flatten(at, grid_.size()));
    const int components = space_.components();
    const Index points = space_.field_points();
    ShapeFunction* const end = shapes + functions_per_point();
    const ShapeFunction weight = evaluate_shapes(at, shapes);
    // (W² R)' = W² (R' + 2 R W' / W)
    const double test_factor = space_.test_factor(weight.value);
    const double test_slope =
        space_.squared_weight_tests()
            ? 2 * weight.slope[0] * stored.inverse_jacobian[0][0] / weight.value
            : 0.0;

    Point value{};
    Matrix3 gradient{};
    for (ShapeFunction* shape = shapes; shape != end; ++shape) {
      const Point by_parameter = std::exchange(shape->slope, Point{});
      for (int a = 0; a < 3; ++a) {
        for (int i = 0; i < 3; ++i)
          shape->slope[i] += by_parameter[a] * stored.inverse_jacobian[a][i];
      }
      for (int c = 0; c < components; ++c) {
        value[c] += shape->value * in[c * points + shape->point];
        for (int i = 0; i < 3; ++i)
          gradient[c][i] += shape->slope[i] * in[c * points + shape->point];
      }
    }

    const bool stiffness = form_ == Form::stiffness;
    const bool linear = !stiffness || space_.material().linear();
    Matrix3 stress = stiffness ? linear_stress(stored.moduli, gradient, components) : Matrix3{};
    if (!linear) {
      const FiniteResponse response = respond(
          stored, gradient, increment, variables + count_ * flatten(at, grid_.size()), found);
      stress = response.stress;
      found.energy += 2 * response.energy;
      if (response.volume_ratio <= 0.0)
        found.inversion = static_cast<double>(1 + PointNumbering::first(space_, grid_) +
                                              flatten(at, grid_.size()));
    }
    for (int c = 0; c < components; ++c) {
      const double on_value = stiffness ? test_slope * stress[c][0] : stored.mass * value[c];
      for (const ShapeFunction* shape = shapes; shape != end; ++shape) {
        out[c * points + shape->point] +=
            scale * test_factor * (dot(stress[c], shape->slope) + on_value * shape->value);
      }
      if (linear) found.energy += test_factor * (dot(stress[c], gradient[c]) + on_value * value[c]);
    }
  }

  const Executor& executor_;
  const Space& space_;
  Grid grid_;
  Form form_;
  StressPart part_;
  double least_crossing_time_;
  int count_;  // of the internal variables at a point
  Array<double> variables_;
  std::array<std::vector<Index>, 3> starts_;  // the first point of each element
  Index3 elements_{};
  HostArray<StoredPoint> stored_;
  WorkerScratch<ShapeFunction> shapes_;
  std::vector<LayerReadings> layers_;
};

}  // namespace

std::unique_ptr<Operator> make_reference_operator(const Executor& executor, const Space& space,
                                                  const Grid& grid, Form form, StressPart part,
                                                  double least_crossing_time) {
  return std::make_unique<ReferenceOperator>(executor, space, grid, form, part,
                                             least_crossing_time);
}

}  // namespace dualdyn
