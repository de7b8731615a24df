/* For a SIMD body whose passes are written once, for the k numbers at offset j: k is the constant
 * LANES on whole vectors, and less on what is left. The lanes beyond k read as zero. */

DQ_UNROLLED vec DQ_NAME(get_part)(const dq_real *p, int k) { return k == LANES ? vload(p) : vload_first(p, k); }

DQ_UNROLLED void DQ_NAME(put_part)(dq_real *p, int k, vec a) {
    if (k == LANES) vstore(p, a);
    else vstore_first(p, k, a);
}

#ifndef DQ_EACH_PART
#define GET(array) DQ_NAME(get_part)((array) + j, k)
#define PUT(array, value) DQ_NAME(put_part)((array) + j, k, value)
#define DQ_EACH_PART(count, ...) \
    for (int j = 0, end = (count); j < end; j += LANES) { \
        if (LANES == 1 || j + LANES <= end) { \
            const int k = LANES; \
            __VA_ARGS__ \
        } else { \
            const int k = end - j; \
            __VA_ARGS__ \
        } \
    }
#endif
