#include "runtime/field_algebra.hpp"

#include "runtime/memory.hpp"
#include "runtime/simd.hpp"

namespace dualdyn {
namespace {

/// Steele, Lea and Flood's SplitMix64 output function.
std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

}  // namespace

Field FieldAlgebra::allocate(const std::string& label) const {
  Field field = allocate_untouched<double>(label, size());
  set_zero(field);
  return field;
}

void FieldAlgebra::set_zero(const Field& x) const {
  static const std::string label = "dualdyn::set_zero";
  for_ranges(label,
             [&](Index begin, Index end) { std::fill(x.data() + begin, x.data() + end, 0.0); });
}

void FieldAlgebra::copy(const Field& from, const Field& to) const {
  static const std::string label = "dualdyn::copy";
  for_ranges(label, [&](Index begin, Index end) {
    std::copy(from.data() + begin, from.data() + end, to.data() + begin);
  });
}

void FieldAlgebra::scale(double factor, const Field& x) const {
  static const std::string label = "dualdyn::scale";
  for_ranges(label, [factor, x = x.data()](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) x[i] *= factor;
  });
}

void FieldAlgebra::combine(double a, const Field& x, double b, const Field& y) const {
  static const std::string label = "dualdyn::combine";
  for_ranges(label, [a, b, x = x.data(), y = y.data()](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) y[i] = a * x[i] + b * y[i];
  });
}

double FieldAlgebra::dot(const Field& x, const Field& y) const {
  return sum_ranges("dualdyn::dot", [&](Index begin, Index end) {
    return dot_product(x.data() + begin, y.data() + begin, end - begin);
  });
}

void FieldAlgebra::set_random(std::uint64_t seed, const Field& x) const {
  for_ranges("dualdyn::set_random", [start = mix(seed + 1), x = x.data()](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      x[i] = static_cast<double>(mix(start + 0x9e3779b97f4a7c15 * i) >> 11) * 0x1p-52 - 1.0;
    }
  });
}

}  // namespace dualdyn
