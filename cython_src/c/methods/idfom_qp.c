#include "idfom_qp.h"

#include "work.h"

static int is_equality(const dq_qp *qp, int i) { return qp->lo[i] == qp->hi[i]; }

void dq_row_multipliers(const dq_idfom_qp *s, const dq_real *x, dq_real *y) {
    const dq_qp *qp = s->qp;
    const dq_real *side = x + s->outer.equalities;
    for (int i = 0; i < qp->m; i++) {
        if (is_equality(qp, i)) {
            y[i] = *x++;
            continue;
        }
        y[i] = isinf(qp->hi[i]) ? 0 : *side++;
        if (!isinf(qp->lo[i])) y[i] -= *side++;
    }
}

/* g = value - hi and lo - value; or, without the limits, value and -value. */
static void spread_over_sides(const dq_idfom_qp *s, const dq_real *value, int limits, dq_real *g) {
    const dq_qp *qp = s->qp;
    dq_real *side = g + s->outer.equalities;
    for (int i = 0; i < qp->m; i++) {
        const dq_real above = value[i] - (limits ? qp->hi[i] : 0);
        if (is_equality(qp, i)) {
            *g++ = above;
            continue;
        }
        if (!isinf(qp->hi[i])) *side++ = above;
        if (!isinf(qp->lo[i])) *side++ = (limits ? qp->lo[i] : 0) - value[i];
    }
}

static int minimise(void *context, const dq_real *x, dq_point u, dq_real *g) {
    dq_idfom_qp *s = context;
    const dq_qp *qp = s->qp;
    const dq_kernels *kernels = dq_kernels_for(s->inner.simd);

    /* The Lagrangian is z'Hz/2 + (c + A'y)'z and a constant. */
    dq_row_multipliers(s, x, s->rows);
    dq_copy(qp->n, qp->c, s->linear);
    dq_add_transposed(kernels, &qp->A, 1, s->rows, s->linear);
    if (dq_inner_solve(&s->inner, s->linear, u) == DQ_INNER_STOPPED) return 1;

    dq_multiply(kernels, &qp->A, u.z, s->rows);
    spread_over_sides(s, s->rows, 1, g);
    return dq_should_stop(&s->inner.poll, 2.0 * (double)dq_entries(&qp->A) + 16.0 * qp->m);
}

static void prepare_inner(dq_idfom_qp *s, const dq_budget *budget, dq_real *step, dq_real *work) {
    dq_inner inner = {0};
    for (int j = 0; j < s->qp->n; j++) step[j] = 1 / budget->L_f;
    inner.P = &s->qp->H, inner.lb = s->qp->lb, inner.ub = s->qp->ub;
    inner.step = step, inner.convexity = budget->sigma_f / budget->L_f, inner.first_alpha = 1;
    inner.test = DQ_COST_GAP, inner.tolerance = budget->delta, inner.max_steps = budget->inner_steps;
    inner.work = work;
    s->inner = inner;
}

static void prepare_outer(dq_idfom_qp *s, const dq_budget *budget) {
    const dq_qp *qp = s->qp;
    dq_idfom *outer = &s->outer;
    outer->n = qp->n, outer->p = outer->equalities = 0;
    for (int i = 0; i < qp->m; i++) {
        outer->equalities += is_equality(qp, i);
        outer->p += is_equality(qp, i) ? 1 : !isinf(qp->lo[i]) + !isinf(qp->hi[i]);
    }
    outer->fast = budget->fast, outer->average = budget->average, outer->L_d = budget->L_d;
    outer->minimise = minimise, outer->context = s;
}

void dq_idfom_qp_start(dq_idfom_qp *s, const dq_qp *qp, const dq_budget *budget, const dq_real *z0,
                       const dq_real *y0, dq_real *work) {
    const int n = qp->n;
    dq_real *step = dq_take(&work, n);
    s->qp = qp;
    prepare_inner(s, budget, step, dq_take(&work, 2 * n));
    prepare_outer(s, budget);
    s->linear = dq_take(&work, n), s->rows = dq_take(&work, qp->m);

    for (int j = 0; j < n; j++) s->linear[j] = dq_clip(z0[j], qp->lb[j], qp->ub[j]);
    dq_idfom_start(&s->outer, s->linear, NULL, work);
    if (y0) { /* the first start has found room for them */
        spread_over_sides(s, y0, 0, s->outer.g);
        dq_idfom_start(&s->outer, s->linear, s->outer.g, work);
    }
    dq_inner_start(&s->inner, s->outer.u);
}

void dq_run_budget(const dq_qp *qp, const dq_budget *budget, dq_real *z, dq_real *y, dq_real *work) {
    dq_idfom_qp s;
    dq_idfom_qp_start(&s, qp, budget, z, NULL, work);
    dq_idfom_advance(&s.outer, budget->outer_steps);
    dq_idfom_finish(&s.outer);
    dq_copy(qp->n, s.outer.answer.z, z);
    dq_row_multipliers(&s, s.outer.multipliers, y);
}
