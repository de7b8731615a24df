#include "kernels.h"

#define DQ_SIMD_BODY "kernels_body.h"
#include "simd_variants.h"

const dq_kernels *dq_kernels_for(dq_simd level) { return DQ_VARIANT(kernels, level); }
