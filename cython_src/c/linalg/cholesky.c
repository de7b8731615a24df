#include "cholesky.h"

#define DQ_SIMD_BODY "cholesky_body.h"
#include "simd_variants.h"

int dq_inverse_cholesky(dq_simd level, int n, dq_real *A, size_t stride, const dq_real *least_pivot) {
    return DQ_VARIANT(inverse_cholesky, level)(n, A, stride, least_pivot);
}
