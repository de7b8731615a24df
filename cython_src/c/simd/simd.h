/* The SIMD levels, and which of them this processor runs. */
#ifndef DQ_SIMD_H
#define DQ_SIMD_H

#include "real.h"

#if (defined(__x86_64__) || defined(_M_X64)) && !defined(DQ_SINGLE) && !defined(DQ_NO_SIMD)
#define DQ_X86
#endif

/* `count` rounded up to whole vectors of the widest level, which are quicker than their parts. */
#ifdef DQ_NO_SIMD
#define DQ_PADDED(count) (count)
#else
#define DQ_PADDED(count) (((count) + 7) & ~7)
#endif

typedef enum { DQ_PORTABLE, DQ_AVX2, DQ_AVX512 } dq_simd;

/* The highest level that the processor and the operating system support. */
dq_simd dq_simd_best(void);

/* The variant of `name` that simd_variants.h compiled for `level`. */
#ifdef DQ_X86
#define DQ_VARIANT(name, level) \
    ((level) == DQ_AVX512 ? &name##_avx512 : (level) == DQ_AVX2 ? &name##_avx2 : &name##_portable)
#else
#define DQ_VARIANT(name, level) ((void)(level), &name##_portable)
#endif

#endif
