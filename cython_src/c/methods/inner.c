#include "inner.h"

#include "work.h"

typedef struct {
    int n;
    const dq_real *g, *step, *lb, *ub;
    dq_point now, before;
} pass;

#define DQ_SIMD_BODY "inner_body.h"
#include "simd_variants.h"

static void multiply(const dq_kernels *kernels, const dq_inner *inner, dq_point point) {
    dq_multiply(kernels, inner->P, point.z, point.Pz);
    if (!inner->penalised) return;
    dq_real *rows = inner->work + 2 * (size_t)inner->P->rows;
    dq_multiply(kernels, inner->penalised, point.z, rows);
    dq_add_transposed(kernels, inner->penalised, inner->rho, rows, point.Pz);
}

static size_t work_of_step(const dq_inner *inner) {
    const size_t passes = 8 * (size_t)inner->P->rows + 64;
    return passes + dq_entries(inner->P) + (inner->penalised ? 2 * dq_entries(inner->penalised) : 0);
}

static void copy(int n, dq_point from, dq_point to) {
    dq_copy(n, from.z, to.z);
    dq_copy(n, from.Pz, to.Pz);
}

/* Advances alpha, and returns the weight of the last move in the next extrapolation. */
static dq_real next_momentum(dq_real *alpha, dq_real convexity) {
    const dq_real a = *alpha, t = convexity - a * a;
    *alpha = (t + dq_sqrt(t * t + 4 * a * a)) / 2;
    return a * (1 - a) / (a * a + *alpha);
}

static dq_real measure(const dq_inner *inner, const pass *p) {
    if (inner->test == DQ_COST_CHANGE) return dq_abs((*DQ_VARIANT(cost_change, inner->simd))(p));
    if (inner->test == DQ_COST_GAP) return (*DQ_VARIANT(cost_gap, inner->simd))(p, inner->convexity);
    return DQ_INFINITY;
}

void dq_inner_start(const dq_inner *inner, dq_point point) {
    for (int j = 0; j < inner->P->rows; j++) point.z[j] = dq_clip(point.z[j], inner->lb[j], inner->ub[j]);
    multiply(dq_kernels_for(inner->simd), inner, point);
}

dq_inner_end dq_inner_solve(dq_inner *inner, const dq_real *g, dq_point point) {
    const dq_kernels *kernels = dq_kernels_for(inner->simd);
    const int n = inner->P->rows;
    const double work = (double)work_of_step(inner);
    pass p = {n, g, inner->step, inner->lb, inner->ub, point, {inner->work, inner->work + n}};
    dq_real alpha = inner->first_alpha, momentum = 0;
    dq_inner_end end = DQ_INNER_LIMIT;

    copy(n, p.now, p.before);
    for (long long k = 0; k < inner->max_steps && end == DQ_INNER_LIMIT; k++) {
        dq_point next = p.before;
        (*DQ_VARIANT(descend, inner->simd))(&p, momentum);
        momentum = next_momentum(&alpha, inner->convexity);
        multiply(kernels, inner, next);
        p.before = p.now, p.now = next;
        inner->steps++;

        inner->measured = measure(inner, &p);
        if (inner->measured <= inner->tolerance) end = DQ_INNER_MET;
        if (dq_should_stop(&inner->poll, work)) end = DQ_INNER_STOPPED;
    }
    if (p.now.z != point.z) copy(n, p.now, point);
    return end;
}
