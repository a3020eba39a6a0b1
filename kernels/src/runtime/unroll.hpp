#pragma once

/// Unrolls the next loop fully and early, so that the arrays that it indexes live in registers.
#if defined(__CUDA_ARCH__)
#define DUALDYN_UNROLL _Pragma("unroll")
#elif defined(__NVCC__)
#define DUALDYN_UNROLL
#else
#define DUALDYN_UNROLL _Pragma("GCC unroll 32")
#endif

/// Keeps the next loop as it is on a GPU, where unrolling a short one only costs registers.
#if defined(__CUDA_ARCH__)
#define DUALDYN_ROLLED _Pragma("unroll 1")
#else
#define DUALDYN_ROLLED
#endif
