#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <type_traits>
#include <vector>

#include <dualdyn/field.hpp>

#include "box.hpp"
#include "runtime/parallel.hpp"

// "The device" is where the fields lie, and may be the host. Nothing here counts on memory that
// both can reach.

namespace dualdyn {

using MemorySpace = ExecutionSpace::memory_space;

/// True in a build for a GPU, and in one that mocks a GPU's separate memory on the host.
inline constexpr bool separate_memory = DUALDYN_SEPARATE_MEMORY != 0;
static_assert(separate_memory || std::is_same_v<ExecutionSpace, Kokkos::DefaultHostExecutionSpace>,
              "cmake/find_kokkos.cmake does not know this back end as a device");

inline constexpr bool on_gpu = !std::is_same_v<ExecutionSpace, Kokkos::DefaultHostExecutionSpace>;

template <class T>
using Array = Kokkos::View<T*, MemorySpace>;

/// Borrowed memory on the device, which Kokkos's bounds checks still cover.
template <class T>
using Span = Kokkos::View<T*, MemorySpace, Kokkos::MemoryUnmanaged>;

/// Aligned for SIMD, as all Kokkos allocations are.
template <class T>
using HostArray = Kokkos::View<T*, Kokkos::HostSpace>;

/// Asks the system to back a large allocation with huge pages, where it can.
void prefer_huge_pages(void* memory, std::size_t bytes);

[[noreturn]] void refuse_allocation(const std::string& label, std::size_t bytes);

template <class View>
View allocate_view(const std::string& label, Index count) {
  const std::size_t bytes = count * sizeof(typename View::value_type);
  try {
    View array(Kokkos::view_alloc(Kokkos::WithoutInitializing, label), count);
    if (std::is_same_v<typename View::memory_space, Kokkos::HostSpace>)
      prefer_huge_pages(array.data(), bytes);
    return array;
  } catch (const std::exception&) {
    refuse_allocation(label, bytes);
  }
}

/// Memory that no thread has touched yet.
template <class T>
Array<T> allocate_untouched(const std::string& label, Index count) {
  return allocate_view<Array<T>>(label, count);
}
template <class T>
HostArray<T> allocate_on_host(const std::string& label, Index count) {
  return allocate_view<HostArray<T>>(separate_memory ? label + host_mark : label, count);
}

/// `components` times `points` zeros, first touched by the threads that will work on them.
HostArray<double> zeros_on_host(const std::string& label, Index points, int components);

template <class T>
HostArray<T> aligned_copy(const std::string& label, const std::vector<T>& values) {
  HostArray<T> array = allocate_on_host<T>(label, static_cast<Index>(values.size()));
  std::copy(values.begin(), values.end(), array.data());
  return array;
}

// Without separate memory, the next three copy nothing and give the same memory. With it, they wait
// for all kernels.

template <class View, class T = typename View::value_type>
HostArray<T> to_host(const View& array) {
  if constexpr (separate_memory) {
    const auto copy = allocate_on_host<std::remove_const_t<T>>("dualdyn::mirror", array.size());
    Kokkos::deep_copy(copy, array);
    return copy;
  } else {
    return array;
  }
}

/// Returns the changes in what to_host gave.
template <class T>
void write_back(const HostArray<T>& mirror, const Array<T>& array) {
  if constexpr (separate_memory) Kokkos::deep_copy(array, mirror);
}

template <class T>
Array<T> to_device(const HostArray<T>& values) {
  if constexpr (separate_memory) {
    const std::string label = values.label();
    Array<T> array = allocate_untouched<T>(label.substr(0, label.find(host_mark)), values.size());
    Kokkos::deep_copy(array, values);
    return array;
  } else {
    return values;
  }
}

/// Between a field and as many numbers on the host. Both wait for all kernels.
void copy_in(const double* numbers, const Field& field);
void copy_out(const ConstField& field, double* numbers);

template <class T>
Array<T> upload(const std::string& label, const std::vector<T>& values) {
  return to_device(aligned_copy(label, values));
}

/// Brings arrays to the host one at a time, and each only once if it is asked for in a row.
class HostMirror {
 public:
  enum Use { reads, writes };

  explicit HostMirror(Use use) : use_(use) {}

  double* of(const Array<double>& array) {
    if (array.data() == array_.data()) return copy_.data();
    finish();
    array_ = array;
    copy_ = to_host(array);
    return copy_.data();
  }

  /// Returns the changes in the last one.
  void finish() const {
    if (use_ == writes && array_.size() > 0) write_back(copy_, array_);
  }

 private:
  Use use_;
  Array<double> array_;
  HostArray<double> copy_;
};

/// Uninitialised working memory for each of the host's workers, on pages of its own.
template <class T>
class WorkerScratch {
 public:
  WorkerScratch() = default;
  WorkerScratch(const std::string& label, Index count)
      : pitch_(round_up(count, 4096 / sizeof(T))),
        memory_(allocate_on_host<T>(label, pitch_ * worker_count())) {}

  T* of(int worker) const { return memory_.data() + pitch_ * worker; }

 private:
  Index pitch_ = 0;
  HostArray<T> memory_;
};

}  // namespace dualdyn
