/* The operations of simd_variants.h in AVX-512F. */
typedef __m512d vec;
enum { LANES = 8 };

DQ_KERNEL __mmask8 first_lanes_avx512(int k) { return (__mmask8)((1u << k) - 1); }
DQ_KERNEL vec vsplat(double x) { return _mm512_set1_pd(x); }
DQ_KERNEL vec vload(const double *p) { return _mm512_loadu_pd(p); }
DQ_KERNEL void vstore(double *p, vec a) { _mm512_storeu_pd(p, a); }
DQ_KERNEL vec vload_first(const double *p, int k) { return _mm512_maskz_loadu_pd(first_lanes_avx512(k), p); }
DQ_KERNEL void vstore_first(double *p, int k, vec a) { _mm512_mask_storeu_pd(p, first_lanes_avx512(k), a); }
DQ_KERNEL vec vadd(vec a, vec b) { return _mm512_add_pd(a, b); }
DQ_KERNEL vec vsub(vec a, vec b) { return _mm512_sub_pd(a, b); }
DQ_KERNEL vec vmul(vec a, vec b) { return _mm512_mul_pd(a, b); }
DQ_KERNEL vec vfma(vec a, vec b, vec c) { return _mm512_fmadd_pd(a, b, c); }
DQ_KERNEL vec vmin(vec a, vec b) { return _mm512_min_pd(a, b); }
DQ_KERNEL vec vmax(vec a, vec b) { return _mm512_max_pd(a, b); }
DQ_KERNEL vec vabs(vec a) { return _mm512_abs_pd(a); }
DQ_KERNEL double vsum(vec a) { return _mm512_reduce_add_pd(a); }
DQ_KERNEL double vlargest(vec a) { return _mm512_reduce_max_pd(a); }
DQ_KERNEL void vsum4(double *p, vec a, vec b, vec c, vec d) {
    /* Each step halves the partial sums of every input, and packs two registers into one. */
    vec ab = vadd(_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b));
    vec cd = vadd(_mm512_unpacklo_pd(c, d), _mm512_unpackhi_pd(c, d));
    vec all = vadd(_mm512_shuffle_f64x2(ab, cd, 0x88), _mm512_shuffle_f64x2(ab, cd, 0xdd));
    all = _mm512_shuffle_f64x2(all, all, 0xd8);
    _mm256_storeu_pd(p, _mm256_add_pd(_mm512_castpd512_pd256(all), _mm512_extractf64x4_pd(all, 1)));
}

typedef __m512 fvec;
DQ_KERNEL fvec fsplat(float x) { return _mm512_set1_ps(x); }
DQ_KERNEL fvec fload(const float *p) { return _mm512_loadu_ps(p); }
DQ_KERNEL void fstore(float *p, fvec a) { _mm512_storeu_ps(p, a); }
DQ_KERNEL fvec ffma(fvec a, fvec b, fvec c) { return _mm512_fmadd_ps(a, b, c); }
DQ_KERNEL void fsum4(float *p, fvec a, fvec b, fvec c, fvec d) {
    fvec ab = _mm512_add_ps(_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b));
    fvec cd = _mm512_add_ps(_mm512_unpacklo_ps(c, d), _mm512_unpackhi_ps(c, d));
    fvec all = _mm512_add_ps(_mm512_shuffle_ps(ab, cd, 0x44), _mm512_shuffle_ps(ab, cd, 0xee));
    __m256 half = _mm512_castps512_ps256(_mm512_add_ps(all, _mm512_shuffle_f32x4(all, all, 0xee)));
    _mm_storeu_ps(p, _mm_add_ps(_mm256_castps256_ps128(half), _mm256_extractf128_ps(half, 1)));
}
