/* dq_guess_step, compiled once for each SIMD level. */

/* product = M v */
DQ_KERNEL void DQ_NAME(multiply_band)(int rows, int cols, const float *M, const float *v, float *product) {
    for (int i = 0; i < rows; i += 8, M += 8 * (size_t)cols) {
        fvec sums[8];
        for (int k = 0; k < 8; k++) sums[k] = fsplat(0);
        for (int j = 0; j < cols; j += FLANES)
            for (int k = 0; k < 8; k++) sums[k] = ffma(fload(M + k * (size_t)cols + j), fload(v + j), sums[k]);
        fsum4(product + i, sums[0], sums[1], sums[2], sums[3]);
        fsum4(product + i + 4, sums[4], sums[5], sums[6], sums[7]);
    }
}

/* v -= M'mu, from the rows whose multipliers are not zero, four at a time */
DQ_KERNEL void DQ_NAME(subtract_band)(int rows, int cols, const float *M, const float *mu, float *v) {
    int used[BAND + 1], count = 0;
    for (int i = 0; i < rows; i++) used[count] = i, count += mu[i] != 0;
    for (int first = 0; first < count; first += 4) {
        const float *row[4];
        fvec factor[4];
        for (int k = 0; k < 4; k++) {
            int real = first + k < count, i = used[real ? first + k : first];
            row[k] = M + i * (size_t)cols, factor[k] = fsplat(real ? -mu[i] : 0);
        }
        for (int j = 0; j < cols; j += FLANES) {
            fvec sum = fload(v + j);
            for (int k = 0; k < 4; k++) sum = ffma(factor[k], fload(row[k] + j), sum);
            fstore(v + j, sum);
        }
    }
}

/* (a - b)'(a - c) */
DQ_KERNEL float DQ_NAME(differences)(int count, const float *a, const float *b, const float *c) {
    fvec sum = fsplat(0), minus = fsplat(-1);
    float sums[4];
    for (int j = 0; j < count; j += FLANES)
        sum = ffma(ffma(minus, fload(b + j), fload(a + j)), ffma(minus, fload(c + j), fload(a + j)), sum);
    fsum4(sums, sum, sum, sum, sum);
    return sums[0];
}

/* mu_next = the projected gradient step from y, and v_next = -M'mu_next, in one pass over M */
DQ_KERNEL void DQ_NAME(gradient_step)(dq_guess *g) {
    const float step = g->step;
    memset(g->v_next, 0, g->cols * sizeof(float));
    for (int first = 0; first < g->rows; first += BAND) {
        const int rows = g->rows - first < BAND ? g->rows - first : BAND;
        const float *M = g->M + first * (size_t)g->cols, *y = g->y + first, *lo = g->lo + first, *hi = g->hi + first;
        float product[BAND], *mu = g->mu_next + first;
        DQ_NAME(multiply_band)(rows, g->cols, M, g->v_at_y, product);
        for (int i = 0; i < rows; i++) {
            float above = y[i] + step * (product[i] - hi[i]), below = y[i] + step * (product[i] - lo[i]);
            below = below < 0 ? below : 0;
            mu[i] = above > below ? above : below;
        }
        DQ_NAME(subtract_band)(rows, g->cols, M, mu, g->v_next);
    }
}

/* y = next + momentum (next - last) */
DQ_KERNEL void DQ_NAME(extrapolate)(int count, const float *next, const float *last, float momentum, float *y) {
    for (int j = 0; j < count; j += FLANES)
        fstore(y + j, ffma(fsplat(momentum), ffma(fsplat(-1), fload(last + j), fload(next + j)), fload(next + j)));
}

DQ_KERNEL void DQ_NAME(guess_step)(dq_guess *g) {
    DQ_NAME(gradient_step)(g);

    /* The step must not pass the inverse of the curvature along it. Try again if it did by much. */
    float moved = DQ_NAME(differences)(g->rows, g->mu_next, g->y, g->y);
    float curved = DQ_NAME(differences)(g->cols, g->v_next, g->v_at_y, g->v_at_y);
    float overshoot = moved > 0 ? g->step * curved / moved : 0;
    g->step *= overshoot > 1 ? 0.9f / overshoot : 1.05f;
    g->changes = g->rows;
    if (overshoot > 1.5f) return;

    int changes = 0;
    for (int i = 0; i < g->rows; i++) changes += (g->mu[i] != 0) != (g->mu_next[i] != 0);
    g->changes = changes;

    /* Restart when the momentum points downhill. */
    if (DQ_NAME(differences)(g->rows, g->mu_next, g->y, g->mu) < 0) g->theta = 1;
    float theta = (1 + sqrtf(1 + 4 * g->theta * g->theta)) / 2, momentum = (g->theta - 1) / theta;
    DQ_NAME(extrapolate)(g->rows, g->mu_next, g->mu, momentum, g->y);
    DQ_NAME(extrapolate)(g->cols, g->v_next, g->v, momentum, g->v_at_y);
    swap(&g->mu, &g->mu_next);
    swap(&g->v, &g->v_next);
    g->theta = theta;
}
