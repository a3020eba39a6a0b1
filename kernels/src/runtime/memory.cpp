#include "runtime/memory.hpp"

#include <memory>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace dualdyn {

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr) {
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);  // a hint; failing is harmless
  }
#endif
}

}  // namespace dualdyn
