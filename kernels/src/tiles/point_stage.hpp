#pragma once

#include <array>
#include <type_traits>
#include <vector>

#include "algebra/cost.hpp"
#include "algebra/internal_variables.hpp"
#include "row_map.hpp"
#include "space.hpp"

namespace dualdyn {

/// What a law may store of a quadrature point.
struct QuadraturePoint {
  Point position;
  /// Entry [a][i] turns the derivative by parameter a into that by coordinate i. It is J⁻¹, over
  /// the weight function for NURBS.
  Matrix3 gradient_map;
  /// Likewise for values: one over the weight function.
  double value_map;
  /// The quadrature weight times |det J|.
  double volume;

  /// The least of its element. Only a law with history gets it.
  double thickness = 0.0;
};

/// What a law with history finds at a point. The first two are times its volume.
template <class Number>
struct PointMeasures {
  Number energy;      ///< that is stored
  Number dissipated;  ///< so far
  Number stiffening;
  Number volume_ratio;  ///< det F
};

/// The internal variables of a law at each point; none unless it says so.
template <class Law, class = void>
inline constexpr int variable_count = 0;
template <class Law>
inline constexpr int variable_count<Law, std::void_t<decltype(Law::variables)>> = Law::variables;

/// The stage of a kernel that applies a law at the quadrature points. This base has what the CPU
/// and the GPU schedule share: the layout of the point data, and its preparation on the host.
class PointStage {
 public:
  struct Shape {
    int components;
    bool uses_gradient;
    bool linear;
    int law_data;  ///< numbers per point that the law stores
    int law_flops;
    int variables;  ///< the last of those numbers, which are its history

    template <class Law>
    static Shape of() {
      return {Law::components, Law::uses_gradient, Law::linear,
              Law::data_size,  Law::flops,         variable_count<Law>};
    }

    /// The derivatives of log W by the parameters, which follow the law's numbers.
    int weight_data(const Space& space) const {
      return uses_gradient && space.rational() ? space.dimension() : 0;
    }
    int data(const Space& space) const { return law_data + weight_data(space); }
  };

  explicit PointStage(const Shape& shape) : shape_(shape) {}
  virtual ~PointStage() = default;

  const Shape& shape() const { return shape_; }
  virtual void prepare(const QuadraturePoint& point, const MaterialField& material,
                       double* data) const = 0;

  /// Calls store(point, numbers) for a box of the grid. The law's direction a is axes[a]. The
  /// numbers of a `second` law on values follow all of this one's.
  template <class Store>
  void prepare_box(const Space& space, const Grid& grid, const Box& points,
                   const std::array<int, 3>& axes, const Store& store,
                   const PointStage* second = nullptr) const {
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): each thread calls its own copy
    const MaterialField material = space.material();
    RowMap map(space.patch(), grid.geometry, points);
    std::vector<double> data(shape_.data(space) + (second ? second->shape().law_data : 0));
    const int weight_data = shape_.weight_data(space);
    for_each_index(points, [&](const Index3& at) {
      const MappedPoint mapped = map(at);
      QuadraturePoint point{
          mapped.position,
          {},
          1.0 / mapped.weight,
          grid.weight(at) * space.volume_factor(mapped) * space.test_factor(mapped.weight)};
      const double scale = point.value_map / mapped.determinant;
      for (int a = 0; a < 3; ++a) {
        for (int i = 0; i < 3; ++i) point.gradient_map[a][i] = scale * mapped.adjugate[axes[a]][i];
      }
      if (shape_.variables > 0) point.thickness = least_thickness(space, grid, at, mapped);
      prepare(point, material, data.data());
      for (int a = 0; a < weight_data; ++a)
        data[shape_.law_data + a] = mapped.weight_slope[axes[a]];
      if (second) second->prepare(point, material, &data[shape_.law_data + weight_data]);
      store(at, data.data());
    });
  }

  /// Of sum factorisation that contracts the directions in this order, on numbers of that size.
  Cost cost(const Space& space, const Grid& grid, const std::array<int, 3>& order,
            std::size_t number_bytes) const {
    auto entries = static_cast<double>(space.points());
    double multiply_adds = 0.0;
    int done = 0;
    for (const int d : order) {
      if (d >= space.dimension()) continue;
      entries *= static_cast<double>(grid.size()[d]) / static_cast<double>(space.size()[d]);
      ++done;
      const bool with_value = done < space.dimension() || space.rational();
      multiply_adds +=
          entries * grid.basis[d].order * (shape_.uses_gradient ? done + (with_value ? 1 : 0) : 1);
    }
    const auto control = static_cast<double>(3 * space.dofs() + space.weights().size());
    return {shape_.components * 4 * (multiply_adds + entries * shape_.weight_data(space)) +
                entries * shape_.law_flops,
            entries * static_cast<double>((shape_.data(space) + shape_.variables) * number_bytes) +
                8 * control};
  }

 private:
  Shape shape_;
};

}  // namespace dualdyn
