#include "analysis/effective_masses.hpp"

#include <cmath>

#include "spectra/dense_eigen.hpp"

namespace dualdyn {
namespace {

/// Modes of one frequency, and their products with the mass, as columns.
struct ModeGroup {
  Eigen::MatrixXd shapes;
  Eigen::MatrixXd momenta;
};

Eigen::VectorXd as_column(const Field& field) {
  const HostArray<double> on_host = to_host(field);
  return Eigen::Map<const Eigen::VectorXd>(on_host.data(), static_cast<Index>(field.size()));
}

/// The dual masses are close to the consistent one in all modes that the mesh resolves. Row sums
/// are not, so they are taken as they are: `consistent` is then null.
ModeGroup orthonormal_group(System& system, Operator* consistent, const Mode* modes, Index count) {
  const FieldAlgebra& algebra = system.algebra();
  ModeGroup group{Eigen::MatrixXd(algebra.size(), count), Eigen::MatrixXd(algebra.size(), count)};
  const Field momentum = algebra.allocate("dualdyn::mode_momentum");
  for (Index i = 0; i < count; ++i) {
    auto shape = group.shapes.col(i);
    auto product = group.momenta.col(i);
    shape = as_column(modes[i].shape);
    if (consistent != nullptr) {
      algebra.set_zero(momentum);
      consistent->add(1.0, modes[i].shape, momentum, {});
      product = as_column(momentum);
    } else {
      product = shape.cwiseProduct(
          as_column(system.row_sum_masses()).replicate(system.domain().components(), 1));
    }
    for (Index k = 0; k < i; ++k) {
      const double share = group.momenta.col(k).dot(shape);
      shape -= share * group.shapes.col(k);
      product -= share * group.momenta.col(k);
    }
    const double length = std::sqrt(shape.dot(product));
    shape /= length;
    product /= length;
  }
  return group;
}

/// An orthogonal matrix whose first columns span those of `participation`, in their order.
Eigen::MatrixXd aligning_rotation(const Eigen::MatrixXd& participation, double noise) {
  const Index count = participation.rows();
  Eigen::MatrixXd candidates(count, participation.cols() + count);
  candidates << participation / noise, 1e3 * Eigen::MatrixXd::Identity(count, count);
  Eigen::MatrixXd rotation(count, count);
  Index found = 0;
  for (Index k = 0; k < candidates.cols() && found < count; ++k) {
    Eigen::VectorXd rest = candidates.col(k);
    for (int pass = 0; pass < 2; ++pass)
      rest -= rotation.leftCols(found) * (rotation.leftCols(found).transpose() * rest);
    if (rest.norm() > 1.0) rotation.col(found++) = rest.normalized();
  }
  return rotation;
}

}  // namespace

std::vector<Point> effective_masses(System& system, std::vector<Mode>& modes) {
  const Domain& domain = system.domain();
  const std::shared_ptr<Operator> consistent =
      system.scheme().mass == Mass::row_sum ? nullptr : system.consistent_mass();
  const double noise = 1e-5 * std::sqrt(as_column(system.row_sum_masses()).sum());
  std::vector<Point> masses(modes.size(), Point{});
  for (std::size_t first = 0, end = 0; first < modes.size(); first = end) {
    while (end < modes.size() && modes[end].omega <= modes[first].omega * (1 + 1e-7)) ++end;
    const auto count = static_cast<Index>(end - first);
    const ModeGroup group = orthonormal_group(system, consistent.get(), &modes[first], count);
    Eigen::MatrixXd participation(count, domain.components());
    for (int c = 0; c < domain.components(); ++c)
      participation.col(c) =
          group.momenta.middleRows(c * domain.points(), domain.points()).colwise().sum();
    const Eigen::MatrixXd rotation = aligning_rotation(participation, noise);
    for (Index i = 0; i < count; ++i) {
      for (int c = 0; c < domain.components(); ++c)
        masses[first + i][c] = std::pow(rotation.col(i).dot(participation.col(c)), 2);
      if (count == 1) continue;
      const Eigen::VectorXd shape = group.shapes * rotation.col(i);
      Index largest = 0;
      shape.cwiseAbs().maxCoeff(&largest);
      const HostArray<double> on_host = to_host(modes[first + i].shape);
      Eigen::Map<Eigen::VectorXd>(on_host.data(), shape.size()) = shape / shape[largest];
      write_back(on_host, modes[first + i].shape);
    }
  }
  return masses;
}

}  // namespace dualdyn
