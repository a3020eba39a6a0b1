#include "support/device_guard.hpp"

#include "runtime/memory.hpp"

#if defined(__has_feature)
#define DUALDYN_ADDRESS_SANITIZER __has_feature(address_sanitizer)
#elif defined(__SANITIZE_ADDRESS__)
#define DUALDYN_ADDRESS_SANITIZER 1
#endif

#if DUALDYN_SEPARATE_MEMORY && DUALDYN_ADDRESS_SANITIZER
#include <map>
#include <string_view>

#include <sanitizer/asan_interface.h>

namespace dualdyn::test {
namespace {

struct Allocation {
  std::uint64_t bytes;
  bool on_host;
};

// Hooks take no argument of ours.
std::map<const void*, Allocation> allocations;
bool in_device_kernel = false;
int open_copies = 0;

bool is_for_host(std::string_view label) {
  return label.find(host_mark) != std::string_view::npos;
}

/// The hooks are given the address of Kokkos's own header, which the data follows.
void set_access(const void* start, std::uint64_t bytes, bool allowed) {
  const char* data = static_cast<const char*>(start) + sizeof(Kokkos::Impl::SharedAllocationHeader);
  (allowed ? __asan_unpoison_memory_region : __asan_poison_memory_region)(data, bytes);
}

void set_all_access() {
  for (const auto& [start, allocation] : allocations)
    set_access(start, allocation.bytes, open_copies > 0 || allocation.on_host != in_device_kernel);
}

}  // namespace

void guard_device_memory() {
  namespace tools = Kokkos::Tools::Experimental;
  using Handle = Kokkos::Tools::SpaceHandle;
  tools::set_allocate_data_callback(
      [](Handle, const char* label, const void* start, std::uint64_t bytes) {
        const std::string_view name = label;
        if (name.rfind("dualdyn::", 0) != 0 && name.rfind("test::", 0) != 0)
          return;  // Kokkos's own

        allocations[start] = {bytes, is_for_host(label)};
        set_access(start, bytes, is_for_host(label));
      });
  tools::set_deallocate_data_callback(
      [](Handle, const char*, const void* start, std::uint64_t bytes) {
        if (allocations.erase(start) > 0) set_access(start, bytes, true);
      });
  tools::set_begin_parallel_for_callback([](const char* label, std::uint32_t, std::uint64_t*) {
    in_device_kernel = !is_for_host(label);
    if (in_device_kernel) set_all_access();
  });
  tools::set_end_parallel_for_callback([](std::uint64_t) {
    if (std::exchange(in_device_kernel, false)) set_all_access();
  });
  tools::set_begin_deep_copy_callback(
      [](Handle, const char*, const void*, Handle, const char*, const void*, std::uint64_t) {
        ++open_copies;
        set_all_access();
      });
  tools::set_end_deep_copy_callback([] {
    --open_copies;
    set_all_access();
  });
}

}  // namespace dualdyn::test
#else
void dualdyn::test::guard_device_memory() {}
#endif
