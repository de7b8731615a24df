/* dq_inverse_cholesky, compiled once for each SIMD level. */

/* y = keep y + a sum of x[k step] B[k], over `count` vectors of each of the `rows` rows of B. */
DQ_UNROLLED void DQ_NAME(combine)(int count, int rows, const dq_real *B, size_t stride, const dq_real *x,
                                  size_t step, dq_real keep, dq_real a, dq_real *y) {
    vec even[4], odd[4];
    for (int j = 0; j < count; j++) even[j] = odd[j] = vzero();
    for (; rows >= 2; rows -= 2, B += 2 * stride, x += 2 * step)
        for (int j = 0; j < count; j++) {
            even[j] = vfma(vsplat(x[0]), vload(B + j * LANES), even[j]);
            odd[j] = vfma(vsplat(x[step]), vload(B + stride + j * LANES), odd[j]);
        }
    for (int j = 0; j < count; j++) {
        if (rows) even[j] = vfma(vsplat(x[0]), vload(B + j * LANES), even[j]);
        vec kept = keep ? vload(y + j * LANES) : vzero();
        vstore(y + j * LANES, vfma(vsplat(a), vadd(even[j], odd[j]), kept));
    }
}

DQ_UNROLLED void DQ_NAME(combine_strip)(int width, int rows, const dq_real *B, size_t stride,
                                        const dq_real *x, size_t step, dq_real keep, dq_real a, dq_real *y) {
    if (width <= LANES) DQ_NAME(combine)(1, rows, B, stride, x, step, keep, a, y);
    else if (width <= 2 * LANES) DQ_NAME(combine)(2, rows, B, stride, x, step, keep, a, y);
    else if (width <= 3 * LANES) DQ_NAME(combine)(3, rows, B, stride, x, step, keep, a, y);
    else DQ_NAME(combine)(4, rows, B, stride, x, step, keep, a, y);
}

DQ_KERNEL int DQ_NAME(inverse_cholesky)(int n, dq_real *A, size_t stride, const dq_real *least_pivot) {
    const int strip = 4 * LANES;

    /* R[i] = (A[i] - sum over k < i of R[k][i] R[k]) / R[i][i]; the diagonal keeps 1 / R[i][i]. */
    for (int i = 0; i < n; i++) {
        dq_real *row = A + i * stride;
        int first = i - i % LANES;
        for (int j = first; j < n; j += strip)
            DQ_NAME(combine_strip)(n - j, i, A + j, stride, A + i, stride, 1, -1, row + j);
        if (!(row[i] > least_pivot[i])) return i;
        dq_real inverse = 1 / dq_sqrt(row[i]);
        for (int j = first; j < n; j += LANES) vstore(row + j, vmul(vsplat(inverse), vload(row + j)));
        row[i] = inverse;
    }

    /* J[i] = (e_i - sum over k > i of R[i][k] J[k]) / R[i][i]. Strips go from right to left, since
     * each overwrites coefficients that only those to its right need. */
    for (int i = n - 1; i >= 0; i--) {
        dq_real *row = A + i * stride, inverse = row[i];
        int first = i - i % LANES;
        for (int j = first + (n - 1 - first) / strip * strip; j >= first; j -= strip) {
            int end = j + strip < n ? j + strip : n;
            DQ_NAME(combine_strip)(n - j, end - 1 - i, row + stride + j, stride, row + i + 1, 1, 0, -inverse, row + j);
        }
        for (int j = 0; j < first; j += LANES) vstore(row + j, vzero());
        row[i] = inverse;
    }
    return n;
}
