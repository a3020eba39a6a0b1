#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include <dualdyn/error.hpp>
#include <dualdyn/field.hpp>

#include "box.hpp"
#include "message.hpp"
#include "runtime/parallel.hpp"
#include "runtime/simd.hpp"

namespace dualdyn {

/// Aligned for SIMD, as all Kokkos allocations are.
template <class T>
using HostArray = Kokkos::View<T*, Kokkos::HostSpace>;

/// Asks the system to back a large allocation with huge pages, where it can.
void prefer_huge_pages(void* memory, std::size_t bytes);

/// Memory that no thread has touched yet.
template <class T>
HostArray<T> allocate_untouched(const std::string& label, Index count) {
  try {
    HostArray<T> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), count);
    prefer_huge_pages(array.data(), count * sizeof(T));
    return array;
  } catch (const std::exception&) {
    throw ResourceError(message("out of memory for the ", count * sizeof(T), " bytes of ", label));
  }
}

template <class T>
HostArray<T> aligned_copy(const std::string& label, const std::vector<T>& values) {
  HostArray<T> array = allocate_untouched<T>(label, static_cast<Index>(values.size()));
  std::copy(values.begin(), values.end(), array.data());
  return array;
}

/// Uninitialised working memory for each worker, on pages of its own.
template <class T>
class WorkerScratch {
 public:
  WorkerScratch() = default;
  WorkerScratch(const std::string& label, Index count)
      : pitch_(round_up(count, 4096 / sizeof(T))),
        memory_(allocate_untouched<T>(label, pitch_ * worker_count())) {}

  T* of(int worker) const { return memory_.data() + pitch_ * worker; }

 private:
  Index pitch_ = 0;
  HostArray<T> memory_;
};

}  // namespace dualdyn
