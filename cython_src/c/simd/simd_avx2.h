/* The operations of simd_variants.h in AVX2 with FMA. */
typedef __m256d vec;
enum { LANES = 4 };

DQ_KERNEL __m256i first_lanes_avx2(int k) {
    return _mm256_cmpgt_epi64(_mm256_set1_epi64x(k), _mm256_setr_epi64x(0, 1, 2, 3));
}
DQ_KERNEL vec vsplat(double x) { return _mm256_set1_pd(x); }
DQ_KERNEL vec vload(const double *p) { return _mm256_loadu_pd(p); }
DQ_KERNEL void vstore(double *p, vec a) { _mm256_storeu_pd(p, a); }
DQ_KERNEL vec vload_first(const double *p, int k) { return _mm256_maskload_pd(p, first_lanes_avx2(k)); }
DQ_KERNEL void vstore_first(double *p, int k, vec a) { _mm256_maskstore_pd(p, first_lanes_avx2(k), a); }
DQ_KERNEL vec vadd(vec a, vec b) { return _mm256_add_pd(a, b); }
DQ_KERNEL vec vsub(vec a, vec b) { return _mm256_sub_pd(a, b); }
DQ_KERNEL vec vmul(vec a, vec b) { return _mm256_mul_pd(a, b); }
DQ_KERNEL vec vfma(vec a, vec b, vec c) { return _mm256_fmadd_pd(a, b, c); }
DQ_KERNEL vec vmin(vec a, vec b) { return _mm256_min_pd(a, b); }
DQ_KERNEL vec vmax(vec a, vec b) { return _mm256_max_pd(a, b); }
DQ_KERNEL vec vabs(vec a) { return _mm256_andnot_pd(vsplat(-0.0), a); }
DQ_KERNEL double vsum(vec a) {
    __m128d half = _mm_add_pd(_mm256_castpd256_pd128(a), _mm256_extractf128_pd(a, 1));
    return _mm_cvtsd_f64(_mm_add_sd(half, _mm_unpackhi_pd(half, half)));
}
DQ_KERNEL double vlargest(vec a) {
    __m128d half = _mm_max_pd(_mm256_castpd256_pd128(a), _mm256_extractf128_pd(a, 1));
    return _mm_cvtsd_f64(_mm_max_sd(half, _mm_unpackhi_pd(half, half)));
}
DQ_KERNEL void vsum4(double *p, vec a, vec b, vec c, vec d) {
    vec ab = _mm256_hadd_pd(a, b), cd = _mm256_hadd_pd(c, d);
    vstore(p, vadd(_mm256_permute2f128_pd(ab, cd, 0x21), _mm256_blend_pd(ab, cd, 0xc)));
}

typedef __m256 fvec;
DQ_KERNEL fvec fsplat(float x) { return _mm256_set1_ps(x); }
DQ_KERNEL fvec fload(const float *p) { return _mm256_loadu_ps(p); }
DQ_KERNEL void fstore(float *p, fvec a) { _mm256_storeu_ps(p, a); }
DQ_KERNEL fvec ffma(fvec a, fvec b, fvec c) { return _mm256_fmadd_ps(a, b, c); }
DQ_KERNEL void fsum4(float *p, fvec a, fvec b, fvec c, fvec d) {
    fvec all = _mm256_hadd_ps(_mm256_hadd_ps(a, b), _mm256_hadd_ps(c, d));
    _mm_storeu_ps(p, _mm_add_ps(_mm256_castps256_ps128(all), _mm256_extractf128_ps(all, 1)));
}
