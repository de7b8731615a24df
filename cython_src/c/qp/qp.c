#include "qp.h"

#include <string.h>

/* Rounding alone may widen a row's allowance by this factor. More takes the closer look of
 * rounding.h, and a search for a proof that the rows contradict each other. */
#define MOST_WIDENING 100

/* A quick test for the multipliers of a control step that touches no limit. */
static int all_zero(int count, const dq_real *x) {
    return count == 0 || (x[0] == 0 && memcmp(x, x + 1, (size_t)(count - 1) * sizeof *x) == 0);
}

static dq_real sum_of_terms(dq_row row, const dq_real *z) {
    dq_real sum = 0;
    for (int k = 0; k < row.count; k++) sum += dq_abs(row.values[k] * z[dq_column(row, k)]);
    return sum;
}

/* Takes in the violations of lo <= value <= hi, where value = Az, or z if A is NULL. */
static void weigh_violations(int count, const dq_real *value, const dq_real *lo, const dq_real *hi,
                             const dq_matrix *A, const dq_real *z, dq_tolerance tolerance, dq_verdict *verdict) {
    dq_real share = dq_min(tolerance.relative, DQ_ROW_ROUNDING);
    for (int i = 0; i < count; i++) {
        dq_real violation = dq_max(lo[i] - value[i], value[i] - hi[i]);
        if (violation <= 0) continue;
        dq_real allowance = dq_allowance(tolerance, value[i] < lo[i] ? lo[i] : hi[i]);
        verdict->excused |= violation > allowance;
        if (violation <= verdict->primal_over_tolerance * allowance) continue;
        if (A) allowance += dq_min(share * sum_of_terms(dq_row_of(A, i), z), MOST_WIDENING * allowance);
        verdict->primal_over_tolerance = dq_max(violation / allowance, verdict->primal_over_tolerance);
    }
}

/* Each multiplier times the limit it presses on. One that presses on an absent limit is `stray`. */
static dq_real support(int count, const dq_real *multiplier, const dq_real *lo, const dq_real *hi,
                       dq_real *stray) {
    dq_real sum = 0;
    for (int i = 0; i < count; i++) {
        if (multiplier[i] == 0) continue;
        dq_real side = multiplier[i] > 0 ? hi[i] : lo[i];
        if (isinf(side)) *stray = dq_max(dq_abs(multiplier[i]), *stray), side = 0;
        sum += side * multiplier[i];
    }
    return sum;
}

dq_real dq_optimality_over(const dq_verdict *verdict, dq_tolerance tolerance) {
    /* A gap below the rounding of its own terms is luck, and proves nothing. */
    dq_real gap = dq_max(verdict->gap, verdict->gap_scale * DQ_EPSILON);
    return dq_max(dq_ratio(verdict->dual, dq_allowance(tolerance, verdict->dual_scale)),
                  dq_ratio(gap, dq_allowance(tolerance, verdict->gap_scale)));
}

dq_verdict dq_judge(const dq_kernels *kernels, const dq_qp *qp, dq_tolerance tolerance,
                    const dq_real *z, const dq_real *y, const dq_real *w, dq_real *work) {
    const int n = qp->n, m = qp->m;
    dq_real *Hz = work, *gradient = work + n, *Az = work + 2 * n, stray = 0;
    dq_verdict verdict;

    for (int j = 0; j < n; j++) gradient[j] = 0;
    dq_multiply(kernels, &qp->H, z, Hz);
    dq_multiply(kernels, &qp->A, z, Az);
    dq_real pressure = 0;
    if (!all_zero(m, y)) {
        dq_add_transposed(kernels, &qp->A, 1, y, gradient);
        pressure += support(m, y, qp->lo, qp->hi, &stray);
    }
    if (!all_zero(n, w)) pressure += support(n, w, qp->lb, qp->ub, &stray);

    /* gap = |z'Hz + c'z + limits'multipliers| */
    dq_real quadratic = kernels->dot(n, z, Hz), linear = kernels->dot(n, z, qp->c);
    verdict.cost = quadratic / 2 + linear;
    verdict.gap = dq_abs(quadratic + linear + pressure);
    verdict.gap_scale = dq_max(dq_abs(quadratic), dq_max(dq_abs(linear), dq_abs(pressure)));

    /* dual = max |Hz + c + A'y + w| */
    verdict.dual_scale = dq_max(kernels->max_abs(2 * n, work), kernels->max_abs(n, qp->c));
    for (int j = 0; j < n; j++) gradient[j] += Hz[j] + qp->c[j] + w[j];
    verdict.dual = dq_max(kernels->max_abs(n, gradient), stray);

    verdict.primal = dq_max(kernels->violation(m, Az, qp->lo, qp->hi), kernels->violation(n, z, qp->lb, qp->ub));
    verdict.primal_over_tolerance = dq_ratio(verdict.primal, tolerance.absolute);
    verdict.excused = 0;
    if (verdict.primal_over_tolerance > 1 && tolerance.relative > 0) {
        verdict.primal_over_tolerance = 0;
        weigh_violations(m, Az, qp->lo, qp->hi, &qp->A, z, tolerance, &verdict);
        weigh_violations(n, z, qp->lb, qp->ub, NULL, z, tolerance, &verdict);
    }

    verdict.over_tolerance = dq_max(verdict.primal_over_tolerance, dq_optimality_over(&verdict, tolerance));
    /* A maximum passes over NaN, but every entry of z, y and w is a term of the gap. */
    if (!isfinite(verdict.gap + verdict.primal + verdict.dual + verdict.dual_scale))
        verdict.primal = verdict.dual = verdict.gap = verdict.primal_over_tolerance = verdict.over_tolerance = DQ_INFINITY;
    return verdict;
}

void dq_bound_multipliers(const dq_kernels *kernels, const dq_qp *qp, const dq_real *z,
                          const dq_real *y, dq_real *w) {
    dq_multiply(kernels, &qp->H, z, w);
    dq_add_transposed(kernels, &qp->A, 1, y, w);
    for (int j = 0; j < qp->n; j++) {
        dq_real needed = -(w[j] + qp->c[j]);
        w[j] = isinf(needed > 0 ? qp->ub[j] : qp->lb[j]) ? 0 : needed;
    }
}
