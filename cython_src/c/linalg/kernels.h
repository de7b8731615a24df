/* Dense products and reductions, one table for each SIMD level.
 * Matrices are row-major with `stride` numbers from row to row. Nothing needs alignment or
 * padding, though rows that start on a cache line are read faster. */
#ifndef DQ_KERNELS_H
#define DQ_KERNELS_H

#include "simd.h"

typedef struct {
    /* x'y */
    dq_real (*dot)(int n, const dq_real *x, const dq_real *y);
    /* y += a x */
    void (*axpy)(int n, dq_real a, const dq_real *x, dq_real *y);
    /* max |x| */
    dq_real (*max_abs)(int n, const dq_real *x);
    /* max(0, lo - x, x - hi) */
    dq_real (*violation)(int n, const dq_real *x, const dq_real *lo, const dq_real *hi);
    /* y = A x */
    void (*multiply)(int rows, int cols, const dq_real *A, size_t stride, const dq_real *x, dq_real *y);
    /* y += a A'x */
    void (*add_transposed)(int rows, int cols, const dq_real *A, size_t stride, dq_real a,
                           const dq_real *x, dq_real *y);
} dq_kernels;

const dq_kernels *dq_kernels_for(dq_simd level);

#endif
