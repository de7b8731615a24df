/* The kernels of kernels.h, compiled once for each SIMD level. */

DQ_KERNEL dq_real DQ_NAME(dot)(int n, const dq_real *x, const dq_real *y) {
    vec even = vzero(), odd = vzero();
    int j = 0;
    for (; j + 2 * LANES <= n; j += 2 * LANES) {
        even = vfma(vload(x + j), vload(y + j), even);
        odd = vfma(vload(x + j + LANES), vload(y + j + LANES), odd);
    }
    if (j + LANES <= n) even = vfma(vload(x + j), vload(y + j), even), j += LANES;
    if (j < n) odd = vfma(vload_first(x + j, n - j), vload_first(y + j, n - j), odd);
    return vsum(vadd(even, odd));
}

DQ_KERNEL void DQ_NAME(axpy)(int n, dq_real a, const dq_real *x, dq_real *y) {
    vec factor = vsplat(a);
    int j = 0;
    for (; j + LANES <= n; j += LANES) vstore(y + j, vfma(factor, vload(x + j), vload(y + j)));
    if (j < n)
        vstore_first(y + j, n - j, vfma(factor, vload_first(x + j, n - j), vload_first(y + j, n - j)));
}

DQ_KERNEL dq_real DQ_NAME(max_abs)(int n, const dq_real *x) {
    vec largest = vzero();
    int j = 0;
    for (; j + LANES <= n; j += LANES) largest = vmax(vabs(vload(x + j)), largest);
    if (j < n) largest = vmax(vabs(vload_first(x + j, n - j)), largest);
    return vlargest(largest);
}

DQ_KERNEL dq_real DQ_NAME(violation)(int n, const dq_real *x, const dq_real *lo, const dq_real *hi) {
    vec largest = vzero();
    int j = 0;
    for (; j + LANES <= n; j += LANES) {
        vec v = vload(x + j);
        largest = vmax(vmax(vsub(vload(lo + j), v), vsub(v, vload(hi + j))), largest);
    }
    if (j < n) {
        vec v = vload_first(x + j, n - j);
        vec below = vsub(vload_first(lo + j, n - j), v), above = vsub(v, vload_first(hi + j, n - j));
        largest = vmax(vmax(below, above), largest);
    }
    return vlargest(largest);
}

/* `count` rows at once, 4 or 8: each load of x serves them all, and their sums run side by side. */
DQ_UNROLLED void DQ_NAME(multiply_rows)(int count, int cols, const dq_real *A, size_t stride,
                                        const dq_real *x, dq_real *y) {
    vec sums[8];
    int j = 0;
    for (int i = 0; i < count; i++) sums[i] = vzero();
    for (; j + LANES <= cols; j += LANES) {
        vec v = vload(x + j);
        for (int i = 0; i < count; i++) sums[i] = vfma(vload(A + i * stride + j), v, sums[i]);
    }
    if (j < cols) {
        vec v = vload_first(x + j, cols - j);
        for (int i = 0; i < count; i++) sums[i] = vfma(vload_first(A + i * stride + j, cols - j), v, sums[i]);
    }
    for (int i = 0; i < count; i += 4) vsum4(y + i, sums[i], sums[i + 1], sums[i + 2], sums[i + 3]);
}

DQ_KERNEL void DQ_NAME(multiply)(int rows, int cols, const dq_real *A, size_t stride,
                                 const dq_real *x, dq_real *y) {
    int i = 0;
#ifndef DQ_NO_SIMD /* on a microcontroller the unrolled loops cost more flash than they are worth */
    for (; i + 8 <= rows; i += 8) DQ_NAME(multiply_rows)(8, cols, A + i * stride, stride, x, y + i);
    if (i + 4 <= rows) DQ_NAME(multiply_rows)(4, cols, A + i * stride, stride, x, y + i), i += 4;
#endif
    for (; i < rows; i++) y[i] = DQ_NAME(dot)(cols, A + i * stride, x);
}

/* A strip of y, `count` vectors wide and `last` numbers in its last, summed in registers.
 * Even and odd rows have their own sums, which hides the latency of the additions. */
DQ_UNROLLED void DQ_NAME(add_strip)(int count, int last, int rows, const dq_real *A, size_t stride,
                                    dq_real a, const dq_real *x, dq_real *y) {
    vec even[4], odd[4];
    int i = 0, end = count - 1;
    for (int j = 0; j < count; j++) even[j] = odd[j] = vzero();
#define DQ_ADD_ROW(sums, row) \
    for (int j = 0; j < count; j++) { \
        const dq_real *p = A + (row) * stride + j * LANES; \
        sums[j] = vfma(vsplat(x[row]), j < end ? vload(p) : vload_first(p, last), sums[j]); \
    }
    for (; i + 2 <= rows; i += 2) {
        DQ_ADD_ROW(even, i)
        DQ_ADD_ROW(odd, i + 1)
    }
    if (i < rows) DQ_ADD_ROW(even, i)
#undef DQ_ADD_ROW
    for (int j = 0; j < end; j++)
        vstore(y + j * LANES, vfma(vsplat(a), vadd(even[j], odd[j]), vload(y + j * LANES)));
    y += end * LANES;
    if (last == LANES) vstore(y, vfma(vsplat(a), vadd(even[end], odd[end]), vload(y)));
    else vstore_first(y, last, vfma(vsplat(a), vadd(even[end], odd[end]), vload_first(y, last)));
}

DQ_KERNEL void DQ_NAME(add_transposed)(int rows, int cols, const dq_real *A, size_t stride, dq_real a,
                                       const dq_real *x, dq_real *y) {
#ifdef DQ_NO_SIMD
    for (int i = 0; i < rows; i++) DQ_NAME(axpy)(cols, a * x[i], A + i * stride, y);
#else
    /* Long rows go a few at a time, so that the prefetcher can follow each of them. */
    const int band = cols > 128 ? 16 : rows;
    for (int i = 0; i < rows; i += band, A += band * stride, x += band) {
        int height = rows - i < band ? rows - i : band, j = 0;
        for (; j + 4 * LANES <= cols; j += 4 * LANES)
            DQ_NAME(add_strip)(4, LANES, height, A + j, stride, a, x, y + j);
        int count = (cols - j + LANES - 1) / LANES, last = cols - j - (count - 1) * LANES;
        if (count == 1) DQ_NAME(add_strip)(1, last, height, A + j, stride, a, x, y + j);
        if (count == 2) DQ_NAME(add_strip)(2, last, height, A + j, stride, a, x, y + j);
        if (count == 3) DQ_NAME(add_strip)(3, last, height, A + j, stride, a, x, y + j);
        if (count == 4) DQ_NAME(add_strip)(4, last, height, A + j, stride, a, x, y + j);
    }
#endif
}

static const dq_kernels DQ_NAME(kernels) = {
    DQ_NAME(dot),      DQ_NAME(axpy),           DQ_NAME(max_abs), DQ_NAME(violation),
    DQ_NAME(multiply), DQ_NAME(add_transposed),
};
