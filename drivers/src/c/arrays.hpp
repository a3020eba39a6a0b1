#pragma once

#include <algorithm>
#include <functional>

#include <dualdyn/field.hpp>

#include "api/embedding.hpp"
#include "c/arguments.hpp"

namespace dualdyn::c {

/// The caller's one or two arrays as Fields: themselves where kernels can reach them, and else
/// copies. Arrays that are unfit are passed on untouched, for the library to refuse on all ranks.
class Arrays {
 public:
  Arrays(Index size, Index expected, const double* first, const double* second = nullptr)
      : size_(std::max<Index>(size, 0)) {
    require_kokkos();
    const std::less<const double*> before;
    const bool overlap = first != nullptr && second != nullptr && size == expected &&
                         before(first, second + size) && before(second, first + size);
    copied_ = separate_memory && size == expected && !overlap;
    this->first = field_of(first);
    this->second = field_of(second);
  }

  /// Waits until the array has what was written to its field.
  void bring_back(const Field& field, double* numbers) const {
    if (copied_) copy_out(field, numbers);
    ExecutionSpace().fence();
  }

  Field first;
  Field second;

 private:
  Field field_of(const double* numbers) const {
    if (!copied_ || numbers == nullptr) return Field(const_cast<double*>(numbers), size_);
    Field copy = allocate_untouched<double>("dualdyn::c_array", size_);
    copy_in(numbers, copy);
    return copy;
  }

  Index size_;
  bool copied_ = false;
};

}  // namespace dualdyn::c
