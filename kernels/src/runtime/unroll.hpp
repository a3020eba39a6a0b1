#pragma once

/// Whether this pass of the compiler makes code for a GPU.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define DUALDYN_ON_GPU 1
#else
#define DUALDYN_ON_GPU 0
#endif

/// Unrolls the next loop fully and early, so that the arrays that it indexes live in registers.
#if DUALDYN_ON_GPU
#define DUALDYN_UNROLL _Pragma("unroll")
#elif defined(__NVCC__)
#define DUALDYN_UNROLL
#else
#define DUALDYN_UNROLL _Pragma("GCC unroll 32")
#endif

/// The same on a GPU only. The host runs the team kernels to check them, and compiles them sooner
/// without.
#if DUALDYN_ON_GPU
#define DUALDYN_GPU_UNROLL _Pragma("unroll")
#elif defined(__NVCC__)
#define DUALDYN_GPU_UNROLL
#else
#define DUALDYN_GPU_UNROLL _Pragma("GCC unroll 1")
#endif

/// Keeps the next loop as it is on a GPU, where unrolling a short one only costs registers.
#if DUALDYN_ON_GPU
#define DUALDYN_ROLLED _Pragma("unroll 1")
#else
#define DUALDYN_ROLLED
#endif
