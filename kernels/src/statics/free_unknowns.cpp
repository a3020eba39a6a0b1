#include "statics/free_unknowns.hpp"

#include <algorithm>
#include <vector>

namespace dualdyn {
namespace {

/// An orthonormal basis of the directions that are `free` and normal to all that are `taken`.
std::vector<Point> free_directions(const Point& free, std::vector<Point> taken) {
  const auto held = static_cast<Index>(taken.size());
  while (static_cast<double>(taken.size()) < free[0] + free[1] + free[2]) {
    Point best{};
    for (int c = 0; c < 3; ++c) {
      Point rest{};
      rest[c] = free[c];
      for (const Point& other : taken) {
        for (int i = 0; i < 3; ++i) rest[i] -= free[c] * other[c] * other[i];
      }
      if (norm(rest) > norm(best)) best = rest;
    }
    const double length = norm(best);
    taken.push_back({best[0] / length, best[1] / length, best[2] / length});
  }
  return {taken.begin() + held, taken.end()};
}

Eigen::VectorXd transposed_product(const SparseMatrix& matrix, const Field& field) {
  Eigen::VectorXd entries(field.size());
  copy_out(field, entries.data());
  return matrix.transpose() * entries;
}

void assign_product(const SparseMatrix& matrix, const Eigen::VectorXd& vector, const Field& field) {
  const Eigen::VectorXd entries = matrix * vector;
  copy_in(entries.data(), field);
}

}  // namespace

FreeUnknowns::FreeUnknowns(const Domain& domain)
    : all_copies_(domain.entries(), domain.free_dofs()),
      first_copies_(domain.entries(), domain.free_dofs()) {
  std::vector<double> free(domain.entries(), 1.0);
  domain.clear_fixed(free.data());
  std::vector<const Joint*> joints(domain.points());
  for (const Joint& joint : domain.joints()) {
    for (const Index copy : joint.copies) joints[copy] = &joint;
  }
  std::vector<Eigen::Triplet<double>> all;
  std::vector<Eigen::Triplet<double>> first;
  auto slide = domain.slides().begin();
  Index unknown = 0;
  for (Index point = 0; point < domain.points(); ++point) {
    const std::vector<Index> copies =
        joints[point] != nullptr ? joints[point]->copies : std::vector{point};
    if (copies.front() != point) continue;
    std::vector<Point> taken;
    for (; slide != domain.slides().end() && slide->copies.front() == point; ++slide)
      taken.push_back(slide->free);
    Point own{};
    for (int c = 0; c < domain.components(); ++c) own[c] = free[c * domain.points() + point];
    for (const Point& direction : free_directions(own, taken)) {
      for (int c = 0; c < domain.components(); ++c) {
        if (direction[c] == 0.0) continue;
        first.emplace_back(c * domain.points() + point, unknown, direction[c]);
        for (const Index copy : copies)
          all.emplace_back(c * domain.points() + copy, unknown, direction[c]);
      }
      ++unknown;
    }
  }
  all_copies_.setFromTriplets(all.begin(), all.end());
  first_copies_.setFromTriplets(first.begin(), first.end());
}

Eigen::VectorXd FreeUnknowns::from_displacement(const Field& field) const {
  return transposed_product(first_copies_, field);
}

Eigen::VectorXd FreeUnknowns::from_force(const Field& field) const {
  return transposed_product(all_copies_, field);
}

void FreeUnknowns::to_displacement(const Eigen::VectorXd& vector, const Field& field) const {
  assign_product(all_copies_, vector, field);
}

void FreeUnknowns::to_force(const Eigen::VectorXd& vector, const Field& field) const {
  assign_product(first_copies_, vector, field);
}

}  // namespace dualdyn
