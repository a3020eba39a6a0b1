#include "mass/curved_mass.hpp"

#include <algorithm>
#include <utility>

namespace dualdyn {
namespace {

/// P - P C P is definite while the eigenvalues of P C stay below 1. This leaves it half of P.
constexpr double largest_correction = 0.5;

/// The rows of the stored functions that a rank owns are those of the whole Gram matrix.
std::vector<KroneckerSum> stored_grams(const std::vector<const Space*>& spaces) {
  std::vector<KroneckerSum> sums;
  for (const Space* space : spaces) {
    const KroneckerFactors grams = space->stored_part(space->whole_grams());
    KroneckerSum& sum = sums.emplace_back(*space, space->components());
    for (int c = 0; c < space->components(); ++c) sum.add_diagonal_block(c, grams);
  }
  return sums;
}

Field reciprocals(const Domain& domain, const Field& diagonal, Box Window::*part) {
  const HostArray<double> given = to_host(diagonal);
  const HostArray<double> result = zeros_on_host("dualdyn::gram_diagonal", domain.points(), 1);
  for (const Space& space : domain.spaces()) {
    for_each_index(space.window().*part, [&](const Index3& at) {
      const Index point = space.field_point(at);
      result(point) = 1 / given(point);
    });
  }
  return to_device(result);
}

}  // namespace

CurvedMass::CurvedMass(const FieldAlgebra& algebra, const Domain& domain,
                       const std::vector<const Space*>& spaces, MassMaker make_mass,
                       const Field& diagonal, Field work, InverseMass& inverse)
    : make_mass_(std::move(make_mass)),
      gram_(algebra.executor(), "dualdyn::gram_product", LineAction::multiply, stored_grams(spaces),
            domain.dimension()),
      in_diagonal_(reciprocals(domain, diagonal, &Window::stored)),
      out_diagonal_(domain.share().ranks > 1 ? reciprocals(domain, diagonal, &Window::owned)
                                             : in_diagonal_),
      work_(std::move(work)) {
  const Phase phase("dualdyn::curved_mass_range");
  range_ = eigenvalue_range(
      algebra, [&](const Field& in, const Field& out) { add(1.0, in, out); }, inverse);
  share_ = std::min(1.0, largest_correction / std::max(range_.largest, 1e-300));
  range_ = {share_ * range_.least, share_ * range_.largest};
}

const std::shared_ptr<Operator>& CurvedMass::consistent() const {
  if (!mass_) mass_ = make_mass_();
  return mass_;
}

void CurvedMass::add(double scale, const Field& in, const Field& out) const {
  consistent()->add(scale * share_, in, out, {});
  add_gram_part(scale, in, out);
}

void CurvedMass::add_gram_part(double scale, const Field& in, const Field& out) const {
  gram_.run(
      {in.data(), out.data(), -scale * share_, true, in_diagonal_.data(), out_diagonal_.data()},
      work_.data());
}

}  // namespace dualdyn
