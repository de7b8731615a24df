/* The kernels of panel.h, compiled once for each SIMD level. */

/* `rows` by `count` vectors of C from entry (i, j) on, with `last` numbers in the last vector. */
DQ_UNROLLED void DQ_NAME(tile)(int rows, int count, int last, const dq_cross *p, int i, int j) {
    const dq_real *A = p->A + i + i / DQ_STRIP * p->strip_gap, *B = p->B + j + j / DQ_STRIP * p->strip_gap;
    const dq_real *weight = p->weights;
    const size_t A_stride = p->A_stride, B_stride = p->B_stride, C_stride = p->C_stride;
    const int end = count - 1, fresh = p->fresh;
    dq_real *C = p->C + i * C_stride + j;
    vec sums[8][3], b[3];
    for (int r = 0; r < rows; r++)
        for (int c = 0; c < count; c++) {
            sums[r][c] = vzero();
            if (p->strip_gap) DQ_PREFETCH(C + r * C_stride + c * LANES);
        }
    for (int k = p->depth; k > 0; k--, A += A_stride, B += B_stride, weight += p->weight_stride) {
        for (int c = 0; c < end; c++) b[c] = vmul(vsplat(*weight), vload(B + c * LANES));
        b[end] = vmul(vsplat(*weight), vload_some(B + end * LANES, last));
        for (int r = 0; r < rows; r++)
            for (int c = 0; c < count; c++) sums[r][c] = vfma(vsplat(A[r]), b[c], sums[r][c]);
    }
    DQ_UNROLL for (int r = 0; r < rows; r++, C += C_stride) {
        for (int c = 0; c < end; c++) vstore(C + c * LANES, vsub(fresh ? vzero() : vload(C + c * LANES), sums[r][c]));
        dq_real *tail = C + end * LANES;
        vstore_some(tail, last, vsub(fresh ? vzero() : vload_some(tail, last), sums[r][end]));
    }
}

/* Columns j to end - 1, three vectors at most, of `rows` rows of C. */
DQ_UNROLLED void DQ_NAME(tile_up_to)(int rows, const dq_cross *p, int i, int j, int end) {
    if (p->upper && j < i - i % LANES) j = i - i % LANES;
    if (LANES < 8 && end - j == 3 * LANES) DQ_NAME(tile)(rows, 3, LANES, p, i, j);
    else if (end - j > 2 * LANES) DQ_NAME(tile)(rows, 3, end - j - 2 * LANES, p, i, j);
    else if (end - j > LANES) DQ_NAME(tile)(rows, 2, end - j - LANES, p, i, j);
    else DQ_NAME(tile)(rows, 1, end - j, p, i, j);
}

DQ_KERNEL void DQ_NAME(subtract_shallow)(const dq_cross *p) {
    for (int top = 0; top < p->rows; top += HEIGHT)
        for (int j = p->upper ? top : 0; j < p->cols; j += 3 * LANES) {
            int i = top, end = least(j + 3 * LANES, p->cols);
            int bottom = least(top + HEIGHT, p->upper ? least(end, p->rows) : p->rows);
            if (LANES == 8) /* only AVX-512 has the registers */
                for (; i + 8 <= bottom; i += 8) DQ_NAME(tile_up_to)(8, p, i, j, end);
            for (; i + 4 <= bottom; i += 4) DQ_NAME(tile_up_to)(4, p, i, j, end);
            if (i + 2 <= bottom) DQ_NAME(tile_up_to)(2, p, i, j, end), i += 2;
            if (i < bottom) DQ_NAME(tile_up_to)(1, p, i, j, end);
        }
}

DQ_KERNEL void DQ_NAME(subtract_cross)(const dq_cross *product) {
    unsigned mode = ignore_subnormals();
    dq_cross part = *product;
    int left = product->depth;
    for (;;) {
        part.depth = least(left, DEPTH);
        DQ_NAME(subtract_shallow)(&part);
        if ((left -= DEPTH) <= 0) break;
        part.A += DEPTH * part.A_stride, part.B += DEPTH * part.B_stride;
        part.weights += DEPTH * part.weight_stride, part.fresh = 0;
    }
    restore(mode);
}

/* Calls f(count, ...) with a constant count, so that its loops unroll. */
#define DQ_BY_COUNT(f, count, ...) \
    switch (count) { \
    case 1: f(1, __VA_ARGS__); break; \
    case 2: f(2, __VA_ARGS__); break; \
    case 3: f(3, __VA_ARGS__); break; \
    case 4: f(4, __VA_ARGS__); break; \
    case 5: f(5, __VA_ARGS__); break; \
    case 6: f(6, __VA_ARGS__); break; \
    case 7: f(7, __VA_ARGS__); break; \
    default: f(GROUP, __VA_ARGS__); \
    }

/* A group of rows: first its triangle, number by number, and then the rest, vector by vector. */
DQ_UNROLLED void DQ_NAME(factorise_group)(int count, int length, dq_real *V, size_t stride, dq_real *inverse,
                                          const dq_real *diagonal, dq_real *terms, dq_pivoting *rule) {
    dq_real minus_l[GROUP][GROUP], size[GROUP];
    DQ_UNROLL for (int i = 0; i < count; i++) {
        dq_real *row = V + i * stride, sum = row[i], magnitudes = terms[i];
        DQ_UNROLL for (int k = 0; k < i; k++) {
            dq_real term = V[k * stride + i] * V[k * stride + i] * inverse[k];
            sum -= term, magnitudes += dq_abs(term);
            minus_l[i][k] = -V[k * stride + i] * inverse[k];
        }
        inverse[i] = 1 / dq_pivot(rule, diagonal[i], sum, magnitudes);
        size[i] = dq_abs(inverse[i]);
        DQ_UNROLL for (int j = i + 1; j < count; j++) {
            dq_real entry = row[j];
            DQ_UNROLL for (int k = 0; k < i; k++) entry += minus_l[i][k] * V[k * stride + j];
            row[j] = entry;
        }
    }
    for (int j = count; j < length; j += LANES) {
        int lanes = least(length - j, LANES);
        vec rows[GROUP], sum = vload_some(terms + j, lanes);
        DQ_UNROLL for (int i = 0; i < count; i++) rows[i] = vload_some(V + i * stride + j, lanes);
        DQ_UNROLL for (int i = 0; i < count; i++) {
            DQ_UNROLL for (int k = 0; k < i; k++) rows[i] = vfma(vsplat(minus_l[i][k]), rows[k], rows[i]);
            vstore_some(V + i * stride + j, lanes, rows[i]);
            sum = vfma(vmul(vsplat(size[i]), rows[i]), rows[i], sum);
        }
        vstore_some(terms + j, lanes, sum);
    }
}

DQ_KERNEL void DQ_NAME(factorise)(const dq_panel *panel, const dq_real *diagonal, dq_real *terms, dq_pivoting *rule) {
    const size_t stride = panel->stride;
    unsigned mode = ignore_subnormals();
    for (int i = 0; i < panel->width; i += GROUP) {
        int count = least(panel->width - i, GROUP), length = panel->length - i;
        dq_real *above = panel->values + i, *V = above + i * stride;
        dq_cross earlier = {.rows = count, .cols = length, .depth = i, .A = above, .B = above, .C = V,
                            .weights = panel->inverse, .weight_stride = 1,
                            .A_stride = stride, .B_stride = stride, .C_stride = stride};
        if (i) DQ_NAME(subtract_shallow)(&earlier);
        DQ_BY_COUNT(DQ_NAME(factorise_group), count, length, V, stride,
                    panel->inverse + i, diagonal + i, terms + i, rule)
    }
    restore(mode);
}

DQ_UNROLLED void DQ_NAME(forward_group)(int count, int length, const dq_real *V, size_t stride,
                                        const dq_real *inverse, dq_real *x) {
    dq_real t[GROUP];
    DQ_UNROLL for (int i = 0; i < count; i++) {
        dq_real value = x[i];
        DQ_UNROLL for (int k = 0; k < i; k++) value += t[k] * V[k * stride + i];
        x[i] = value, t[i] = value * -inverse[i];
    }
    for (int j = count; j < length; j += LANES) {
        int lanes = least(length - j, LANES);
        vec sum = vload_some(x + j, lanes);
        DQ_UNROLL for (int k = 0; k < count; k++) sum = vfma(vsplat(t[k]), vload_some(V + k * stride + j, lanes), sum);
        vstore_some(x + j, lanes, sum);
    }
}

DQ_KERNEL void DQ_NAME(forward)(const dq_panel *panel, dq_real *x) {
    for (int i = 0; i < panel->width; i += GROUP)
        DQ_BY_COUNT(DQ_NAME(forward_group), panel->width - i, panel->length - i,
                    panel->values + i * panel->stride + i, panel->stride, panel->inverse + i, x + i)
}

DQ_UNROLLED void DQ_NAME(backward_group)(int count, int length, const dq_real *V, size_t stride,
                                         const dq_real *inverse, dq_real *x) {
    vec sums[GROUP];
    dq_real known[GROUP], t[GROUP];
    DQ_UNROLL for (int k = 0; k < GROUP; k++) sums[k] = vzero();
    for (int j = count + (length - count + LANES - 1) / LANES * LANES - LANES; j >= count; j -= LANES) {
        int lanes = least(length - j, LANES); /* the newest entries of x come last, so as not to wait for them */
        vec part = vload_some(x + j, lanes);
        DQ_UNROLL for (int k = 0; k < count; k++) sums[k] = vfma(vload_some(V + k * stride + j, lanes), part, sums[k]);
    }
    DQ_UNROLL for (int k = 0; k < count; k += 4) vsum4(known + k, sums[k], sums[k + 1], sums[k + 2], sums[k + 3]);
    DQ_UNROLL for (int i = count - 1; i >= 0; i--) {
        dq_real value = x[i] - known[i];
        DQ_UNROLL for (int k = count - 1; k > i; k--) value -= V[i * stride + k] * t[k];
        x[i] = t[i] = value * inverse[i];
    }
}

DQ_KERNEL void DQ_NAME(backward)(const dq_panel *panel, dq_real *x) {
    for (int i = (panel->width - 1) / GROUP * GROUP; i >= 0; i -= GROUP)
        DQ_BY_COUNT(DQ_NAME(backward_group), panel->width - i, panel->length - i,
                    panel->values + i * panel->stride + i, panel->stride, panel->inverse + i, x + i)
}

#undef DQ_BY_COUNT

static const dq_panel_kernels DQ_NAME(panel_kernels) = {
    .subtract_cross = DQ_NAME(subtract_cross),
    .factorise = DQ_NAME(factorise),
    .forward = DQ_NAME(forward),
    .backward = DQ_NAME(backward),
};
