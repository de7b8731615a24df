#include "panel.h"

/* The entries of a factor often decay to subnormal numbers, which are no use to it and take an x86
 * processor a hundred times as long. They count as zero while a kernel runs. */
#ifdef DQ_X86
#include <xmmintrin.h>
enum { FLUSH_TO_ZERO = 0x8000, SUBNORMALS_ARE_ZERO = 0x40 };
static inline unsigned ignore_subnormals(void) {
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | FLUSH_TO_ZERO | SUBNORMALS_ARE_ZERO);
    return mode;
}
static inline void restore(unsigned mode) { _mm_setcsr(mode); }
#else
static inline unsigned ignore_subnormals(void) { return 0; }
static inline void restore(unsigned mode) { (void)mode; }
#endif

enum {
    GROUP = 8,   /* rows of a panel that are eliminated together, in registers */
    DEPTH = 96,  /* rows of a strip of B that stay in the first-level cache */
    HEIGHT = 192 /* columns of A, that deep, that stay in the second */
};

static inline int least(int a, int b) { return a < b ? a : b; }

#ifdef __GNUC__
#define DQ_UNROLL _Pragma("GCC unroll 8")
#define DQ_PREFETCH(p) __builtin_prefetch(p)
#else
#define DQ_UNROLL
#define DQ_PREFETCH(p) (void)(p)
#endif

/* Without AVX-512, a whole vector moves much faster than a part of one. */
#define vload_some(p, k) (LANES < 8 && (k) == LANES ? vload(p) : vload_first(p, k))
#define vstore_some(p, k, a) (LANES < 8 && (k) == LANES ? vstore(p, a) : vstore_first(p, k, a))

#define DQ_SIMD_BODY "panel_body.h"
#include "simd_variants.h"

const dq_panel_kernels *dq_panel_kernels_for(dq_simd level) { return DQ_VARIANT(panel_kernels, level); }
