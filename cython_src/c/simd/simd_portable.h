/* The operations of simd_variants.h for any processor: 128-bit generic vectors, which GCC and
 * clang turn into NEON or SSE2, and plain numbers for other compilers and under DQ_NO_SIMD. */
#if defined(__GNUC__) && !defined(DQ_NO_SIMD)
typedef dq_real vec __attribute__((vector_size(16), aligned(sizeof(dq_real)), may_alias));
typedef float fvec __attribute__((vector_size(16), aligned(sizeof(float)), may_alias));
#define DQ_LANE(a, i) (a)[i]
#else
typedef dq_real vec;
typedef float fvec;
#define DQ_LANE(a, i) (a)
#endif
enum { LANES = sizeof(vec) / sizeof(dq_real) };

#define DQ_EACH_LANE(value) \
    vec result = {0}; \
    for (int i = 0; i < LANES; i++) DQ_LANE(result, i) = (value); \
    return result

DQ_KERNEL vec vsplat(dq_real x) { DQ_EACH_LANE(x); }
DQ_KERNEL vec vload(const dq_real *p) { return *(const vec *)p; }
DQ_KERNEL void vstore(dq_real *p, vec a) { *(vec *)p = a; }
DQ_KERNEL vec vload_first(const dq_real *p, int k) { DQ_EACH_LANE(i < k ? p[i] : 0); }
DQ_KERNEL void vstore_first(dq_real *p, int k, vec a) {
    for (int i = 0; i < LANES; i++)
        if (i < k) p[i] = DQ_LANE(a, i);
}
DQ_KERNEL vec vadd(vec a, vec b) { return a + b; }
DQ_KERNEL vec vsub(vec a, vec b) { return a - b; }
DQ_KERNEL vec vmul(vec a, vec b) { return a * b; }
DQ_KERNEL vec vfma(vec a, vec b, vec c) { return a * b + c; }
DQ_KERNEL vec vmin(vec a, vec b) { DQ_EACH_LANE(dq_min(DQ_LANE(a, i), DQ_LANE(b, i))); }
DQ_KERNEL vec vmax(vec a, vec b) { DQ_EACH_LANE(dq_max(DQ_LANE(a, i), DQ_LANE(b, i))); }
DQ_KERNEL vec vabs(vec a) { DQ_EACH_LANE(dq_abs(DQ_LANE(a, i))); }
DQ_KERNEL dq_real vsum(vec a) {
    dq_real sum = DQ_LANE(a, 0);
    for (int i = 1; i < LANES; i++) sum += DQ_LANE(a, i);
    return sum;
}
DQ_KERNEL dq_real vlargest(vec a) {
    dq_real largest = DQ_LANE(a, 0);
    for (int i = 1; i < LANES; i++) largest = dq_max(DQ_LANE(a, i), largest);
    return largest;
}
DQ_KERNEL void vsum4(dq_real *p, vec a, vec b, vec c, vec d) {
    p[0] = vsum(a), p[1] = vsum(b), p[2] = vsum(c), p[3] = vsum(d);
}

DQ_KERNEL fvec fsplat(float x) {
    fvec zero = {0};
    return x - zero;
}
DQ_KERNEL fvec fload(const float *p) { return *(const fvec *)p; }
DQ_KERNEL void fstore(float *p, fvec a) { *(fvec *)p = a; }
DQ_KERNEL fvec ffma(fvec a, fvec b, fvec c) { return a * b + c; }
DQ_KERNEL void fsum4(float *p, fvec a, fvec b, fvec c, fvec d) {
    p[0] = p[1] = p[2] = p[3] = 0;
    for (int i = 0; i < FLANES; i++)
        p[0] += DQ_LANE(a, i), p[1] += DQ_LANE(b, i), p[2] += DQ_LANE(c, i), p[3] += DQ_LANE(d, i);
}
