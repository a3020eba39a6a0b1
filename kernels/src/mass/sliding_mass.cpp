#include "mass/sliding_mass.hpp"

#include <cmath>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <dualdyn/error.hpp>

#include "fields/field_term.hpp"
#include "fields/sparse_functionals.hpp"
#include "message.hpp"
#include "spectra/sparse_cholesky.hpp"

namespace dualdyn {
namespace {

/// The set-up takes a product with P for each, and exact duals make C P Cᵀ dense.
constexpr std::size_t most_slides = 10'000;

/// The rows of C.
std::vector<SparseVector> slide_rows(const Domain& domain) {
  std::vector<SparseVector> rows;
  for (const Slide& slide : domain.slides()) {
    SparseVector& row = rows.emplace_back();
    for (int c = 0; c < domain.components(); ++c) {
      row.entries.push_back(c * domain.points() + slide.copies.front());
      row.values.push_back(slide.free[c]);
    }
  }
  return rows;
}

class SlidingMass final : public InverseMass {
 public:
  SlidingMass(const FieldAlgebra& algebra, const Domain& domain, std::unique_ptr<InverseMass> inner)
      : algebra_(algebra),
        inner_(std::move(inner)),
        rows_(slide_rows(domain)),
        normals_(algebra.executor(), rows_),
        velocity_(algebra.allocate("dualdyn::sliding_velocity")) {
    std::map<Index, Index> places;
    for (const SparseVector& row : rows_) {
      for (const Index entry : row.entries) places[entry];
    }
    for (auto& [entry, place] : places) {
      place = static_cast<Index>(entries_.size());
      entries_.push_back(entry);
    }
    for (SparseVector& row : rows_) {
      for (Index& entry : row.entries) entry = places[entry];
    }
    couplings_.emplace(find_couplings());
    couplings_->factorise(0.0);
  }

  void apply(const Field& momentum, const Field& velocity) override {
    remove_reactions(momentum);
    inner_->apply(momentum, velocity);
  }

  void add(double step, const Field& momentum, const Field& displacement,
           const VelocityProducts* products) override {
    remove_reactions(momentum);
    inner_->add(step, momentum, displacement, products);
  }

  Cost cost() const override { return inner_->cost() += inner_->cost(); }

 private:
  Index size() const { return static_cast<Index>(rows_.size()); }

  /// momentum += scale · Cᵀ impulses
  void add_impulses(double scale, const Eigen::VectorXd& impulses, const Field& momentum) const {
    SparseVector sum{entries_, std::vector<double>(entries_.size())};
    for (Index i = 0; i < size(); ++i) {
      for (std::size_t k = 0; k < rows_[i].entries.size(); ++k)
        sum.values[rows_[i].entries[k]] += rows_[i].values[k] * impulses[i];
    }
    FieldTerm(sum).add(algebra_.executor(), scale, momentum);
  }

  /// C P momentum
  Eigen::VectorXd normal_velocities(const Field& momentum) {
    inner_->apply(momentum, velocity_);
    const std::vector<double> values = normals_.read(velocity_);
    return Eigen::Map<const Eigen::VectorXd>(values.data(), size());
  }

  void remove_reactions(const Field& momentum) {
    add_impulses(-1.0, couplings_->solve(normal_velocities(momentum)), momentum);
  }

  /// The lower triangle of C P Cᵀ, from a product with P for each slide.
  SparseMatrix find_couplings() {
    const Field momentum = algebra_.allocate("dualdyn::sliding_momentum");
    std::vector<Eigen::Triplet<double>> entries;
    for (Index j = 0; j < size(); ++j) {
      algebra_.set_zero(momentum);
      add_impulses(1.0, Eigen::VectorXd::Unit(size(), j), momentum);
      const Eigen::VectorXd column = normal_velocities(momentum);
      for (Index i = j; i < size(); ++i) {
        if (std::abs(column[i]) > 1e-18 * column[j]) entries.emplace_back(i, j, column[i]);
      }
    }
    SparseMatrix matrix(size(), size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

  FieldAlgebra algebra_;
  std::unique_ptr<InverseMass> inner_;
  std::vector<SparseVector> rows_;  // once `normals_` has them, by their places in `entries_`
  SparseFunctionals normals_;
  std::vector<Index> entries_;
  Field velocity_;
  std::optional<SparseCholesky> couplings_;
};

}  // namespace

std::unique_ptr<InverseMass> make_sliding_mass(const FieldAlgebra& algebra, const Domain& domain,
                                               std::unique_ptr<InverseMass> unconstrained) {
  if (domain.slides().size() > most_slides) {
    throw InputError(
        "boundary.fix",
        message("slanted sides may have ", most_slides, " control points, and these have ",
                domain.slides().size(),
                "; use fewer elements, or turn the body so that a plane is normal to an axis"));
  }
  return std::make_unique<SlidingMass>(algebra, domain, std::move(unconstrained));
}

}  // namespace dualdyn
