#include "fields/field_algebra.hpp"

#include "fields/halo.hpp"

namespace dualdyn {
namespace {

/// Steele, Lea and Flood's SplitMix64 output function.
KOKKOS_INLINE_FUNCTION std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

}  // namespace

Index FieldAlgebra::whole_size() const {
  return halo_ != nullptr ? halo_->all_points() * components_ : size();
}

Field FieldAlgebra::allocate(const std::string& label) const {
  Field field = allocate_untouched<double>(label, size());
  set_zero(field);
  return field;
}

void FieldAlgebra::set_zero(const Field& x) const {
  double* out = x.data();
  for_entries(
      "dualdyn::set_zero", KOKKOS_LAMBDA(Index i) { out[i] = 0.0; });
}

void FieldAlgebra::copy(const ConstField& from, const Field& to) const {
  const double* in = from.data();
  double* out = to.data();
  for_entries(
      "dualdyn::copy", KOKKOS_LAMBDA(Index i) { out[i] = in[i]; });
}

void FieldAlgebra::scale(double factor, const Field& x) const {
  double* out = x.data();
  for_entries(
      "dualdyn::scale", KOKKOS_LAMBDA(Index i) { out[i] *= factor; });
}

void FieldAlgebra::combine(double a, const Field& x, double b, const Field& y) const {
  const double* in = x.data();
  double* out = y.data();
  for_entries(
      "dualdyn::combine", KOKKOS_LAMBDA(Index i) { out[i] = a * in[i] + b * out[i]; });
}

void FieldAlgebra::multiply(const Field& x, const Field& y, const Field& out) const {
  const double* left = x.data();
  const double* right = y.data();
  double* result = out.data();
  for_entries(
      "dualdyn::multiply", KOKKOS_LAMBDA(Index i) { result[i] = left[i] * right[i]; });
}

void FieldAlgebra::add_dot(const Field& x, const Field& y, double* slot) const {
  if (slot == nullptr) return;
  const double* left = x.data();
  const double* right = y.data();
  add_sum(
      "dualdyn::dot", slot, KOKKOS_LAMBDA(Index i) { return left[i] * right[i]; });
}

double FieldAlgebra::dot(const Field& x, const Field& y) const {
  return executor_->total([&](double* slot) { add_dot(x, y, slot); });
}

double FieldAlgebra::square(const Field& x) const {
  if (halo_ == nullptr) return dot(x, x);
  const double* values = x.data();
  const unsigned char* owned = halo_->owned();
  const Index points = points_;
  return sum(
      "dualdyn::square",
      KOKKOS_LAMBDA(Index i) { return owned[i % points] != 0 ? values[i] * values[i] : 0.0; });
}

void FieldAlgebra::set_random(std::uint64_t seed, const Field& x) const {
  const std::uint64_t start = mix(seed + 1);
  const bool numbered = halo_ != nullptr;
  if (numbered) halo_->number_entries(x);
  double* out = x.data();
  for_entries(
      "dualdyn::set_random", KOKKOS_LAMBDA(Index i) {
        const Index place = numbered ? static_cast<Index>(out[i]) : i;
        out[i] = static_cast<double>(mix(start + 0x9e3779b97f4a7c15 * place) >> 11) * 0x1p-52 - 1.0;
      });
  if (random_factors_.size() == 0) return;
  const double* factors = random_factors_.data();
  const Index points = points_;
  for_entries(
      "dualdyn::scale_random", KOKKOS_LAMBDA(Index i) { out[i] *= factors[i % points]; });
}

}  // namespace dualdyn
