/* The inverse Cholesky factor of a small block, where a call to LAPACK costs more than the work. */
#ifndef DQ_CHOLESKY_H
#define DQ_CHOLESKY_H

#include "simd.h"

/* Replaces the upper triangle of the n by n matrix A = R'R by that of R^-1, and the rest by zeros.
 * Rows are padded with zeros to a multiple of 8. Returns n, or the first i whose pivot is not
 * above least_pivot[i]; A is then spoilt. */
int dq_inverse_cholesky(dq_simd level, int n, dq_real *A, size_t stride, const dq_real *least_pivot);

#endif
