// A program built for one processor is often started on another: a package on an old machine, or a
// login node's build on a compute node. This says so, where it would else die of SIGILL.
#if defined(__x86_64__) && !defined(__CUDACC__)

#include <cstdio>
#include <cstdlib>

namespace {

/// Runs before the initialisers of other files, which may already use the instructions.
[[gnu::constructor(101), gnu::target("arch=x86-64")]] void require_instructions() {
  __builtin_cpu_init();
  const char* missing = nullptr;
#if defined(__AVX512F__)
  if (!__builtin_cpu_supports("avx512f")) missing = "AVX-512";
#endif
#if defined(__AVX2__)
  if (!__builtin_cpu_supports("avx2")) missing = "AVX2";
#endif
  if (missing == nullptr) return;
  std::fputs("error: this dualdyn was built for ", stderr);
  std::fputs(missing, stderr);
  std::fputs(", which this processor lacks; build it here, or set DUALDYN_ARCH\n", stderr);
  std::_Exit(4);
}

}  // namespace

#endif
