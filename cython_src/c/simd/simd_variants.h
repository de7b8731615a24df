/* Compiles one body once for each SIMD level. Include it once in a file:
 *
 *     #define DQ_SIMD_BODY "my_body.h"
 *     #include "simd_variants.h"
 *
 * The body declares its functions `DQ_KERNEL type DQ_NAME(f)(...)` and works on `vec`, which holds
 * LANES numbers, with the operations below. DQ_VARIANT(f, level) then picks a variant. */
#include "simd.h"

#define DQ_JOIN_(name, level) name##_##level
#define DQ_JOIN(name, level) DQ_JOIN_(name, level)
#define DQ_NAME(name) DQ_JOIN(name, DQ_LEVEL)
#define DQ_KERNEL static inline DQ_TARGET

#ifdef __GNUC__
#define DQ_ENABLE(features) __attribute__((target(features)))
/* For a helper whose loops unroll only once its arguments are constants. */
#define DQ_UNROLLED static inline __attribute__((always_inline)) DQ_TARGET
#else
#define DQ_ENABLE(features)
#define DQ_UNROLLED DQ_KERNEL
#endif

#define vec DQ_NAME(vec)
#define LANES DQ_NAME(LANES)
#define vsplat DQ_NAME(vsplat)             /* (x): x in every lane */
#define vload DQ_NAME(vload)               /* (p) */
#define vstore DQ_NAME(vstore)             /* (p, a) */
#define vload_first DQ_NAME(vload_first)   /* (p, k): 0 < k <= LANES numbers, then zeros */
#define vstore_first DQ_NAME(vstore_first) /* (p, k, a) */
#define vadd DQ_NAME(vadd)
#define vsub DQ_NAME(vsub)
#define vmul DQ_NAME(vmul)
#define vfma DQ_NAME(vfma)                 /* (a, b, c): a b + c */
#define vmin DQ_NAME(vmin)                 /* (a, b): b where either is NaN */
#define vmax DQ_NAME(vmax)
#define vabs DQ_NAME(vabs)
#define vsum DQ_NAME(vsum)                 /* (a): the sum of the lanes */
#define vlargest DQ_NAME(vlargest)         /* (a): the largest lane */
#define vsum4 DQ_NAME(vsum4)               /* (p, a, b, c, d): their four sums into p */
#define vzero() vsplat(0)

/* The same in single precision, as far as it is needed. */
#define fvec DQ_NAME(fvec)
#define FLANES ((int)(sizeof(fvec) / sizeof(float)))
#define fsplat DQ_NAME(fsplat)
#define fload DQ_NAME(fload)
#define fstore DQ_NAME(fstore)
#define ffma DQ_NAME(ffma)
#define fsum4 DQ_NAME(fsum4)

#define DQ_LEVEL portable
#define DQ_TARGET
#include "simd_portable.h"
#include DQ_SIMD_BODY
#undef DQ_LEVEL
#undef DQ_TARGET

#ifdef DQ_X86
#include <immintrin.h>

#define DQ_LEVEL avx2
#define DQ_TARGET DQ_ENABLE("avx2,fma")
#include "simd_avx2.h"
#include DQ_SIMD_BODY
#undef DQ_LEVEL
#undef DQ_TARGET

#define DQ_LEVEL avx512
#define DQ_TARGET DQ_ENABLE("avx512f,avx2,fma")
#include "simd_avx512.h"
#include DQ_SIMD_BODY
#undef DQ_LEVEL
#undef DQ_TARGET
#endif
