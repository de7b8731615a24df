#include "rounding.h"

/* Far along a ray, or with huge multipliers, rounding would explain anything. So it never excuses
 * more than this share of the quantity's scale. */
#define MOST_SHARE ((dq_real)1e-4)

/* A sum of products, what rounding took from it, and the sum of the products' sizes. */
typedef struct {
    dq_real value, lost, terms;
} careful_sum;

/* As in Ogita, Rump and Oishi, "Accurate sum and dot product" (2005). */
static void add_product(careful_sum *sum, dq_real a, dq_real b) {
    dq_real product = a * b, total = sum->value + product, added = total - sum->value;
    sum->lost += (dq_real)fma(a, b, -product) + ((sum->value - (total - added)) + (product - added));
    sum->value = total;
    sum->terms += dq_abs(product);
}

static dq_real total(careful_sum sum) { return sum.value + sum.lost; }

static void add_multiple(careful_sum *sum, dq_real factor, careful_sum part) {
    dq_real terms = sum->terms + dq_abs(factor) * part.terms;
    add_product(sum, factor, part.value);
    sum->lost += factor * part.lost;
    sum->terms = terms;
}

static careful_sum row_times(const dq_matrix *A, int i, const dq_real *z) {
    careful_sum sum = {0, 0, 0};
    dq_row row = dq_row_of(A, i);
    for (int k = 0; k < row.count; k++) add_product(&sum, row.values[k], z[dq_column(row, k)]);
    return sum;
}

void dq_review_rows(const dq_qp *qp, dq_tolerance tolerance, const dq_real *z, dq_verdict *verdict) {
    dq_real share = dq_min(tolerance.relative, DQ_ROW_ROUNDING);
    verdict->primal = verdict->primal_over_tolerance = 0, verdict->excused = 0;
    for (int k = 0; k < qp->m + qp->n; k++) {
        int j = k - qp->m;
        careful_sum sum = j < 0 ? row_times(&qp->A, k, z) : (careful_sum){.value = z[j]};
        dq_real lo = j < 0 ? qp->lo[k] : qp->lb[j], hi = j < 0 ? qp->hi[k] : qp->ub[j];
        dq_real below = (lo - sum.value) - sum.lost, above = (sum.value - hi) + sum.lost;
        dq_real violation = dq_max(below, above), allowance = dq_allowance(tolerance, below > above ? lo : hi);
        if (violation <= 0) continue;
        verdict->primal = dq_max(violation, verdict->primal);
        verdict->primal_over_tolerance = dq_max(violation / (allowance + share * sum.terms), verdict->primal_over_tolerance);
        verdict->excused |= violation > allowance;
    }
}

/* Adds each multiplier times the limit it presses on, and returns the largest that has none. */
static dq_real add_support(careful_sum *sum, int count, const dq_real *multiplier, const dq_real *lo,
                           const dq_real *hi) {
    dq_real stray = 0;
    for (int i = 0; i < count; i++) {
        dq_real side = multiplier[i] > 0 ? hi[i] : lo[i];
        if (isinf(side)) stray = dq_max(dq_abs(multiplier[i]), stray);
        else add_product(sum, multiplier[i], side);
    }
    return stray;
}

dq_real dq_review_optimality(const dq_qp *qp, dq_tolerance tolerance, const dq_real *z, const dq_real *y,
                             const dq_real *w, dq_verdict *verdict, dq_real *work) {
    careful_sum *gradient = (careful_sum *)work, quadratic = {0, 0, 0}, linear = {0, 0, 0}, gap = {0, 0, 0};
    dq_real share = dq_min(tolerance.relative, DQ_COST_ROUNDING);
    dq_real stray = dq_max(add_support(&gap, qp->m, y, qp->lo, qp->hi), add_support(&gap, qp->n, w, qp->lb, qp->ub));

    /* gradient = A'y */
    for (int j = 0; j < qp->n; j++) gradient[j] = (careful_sum){0, 0, 0};
    for (int i = 0; i < qp->m; i++) {
        dq_row row = dq_row_of(&qp->A, i);
        for (int k = 0; y[i] != 0 && k < row.count; k++) add_product(&gradient[dq_column(row, k)], row.values[k], y[i]);
    }

    /* dual = max |Hz + c + A'y + w| */
    dq_real allowance = dq_allowance(tolerance, verdict->dual_scale), worst = dq_ratio(stray, allowance);
    verdict->dual = stray;
    for (int j = 0; j < qp->n; j++) {
        careful_sum Hz = row_times(&qp->H, j, z);
        dq_real rounding = share * Hz.terms + dq_min(share * gradient[j].terms, MOST_SHARE * verdict->dual_scale);
        add_multiple(&gradient[j], 1, Hz);
        add_product(&gradient[j], 1, qp->c[j]);
        add_product(&gradient[j], 1, w[j]);
        add_multiple(&quadratic, z[j], Hz);
        add_product(&linear, z[j], qp->c[j]);
        verdict->dual = dq_max(dq_abs(total(gradient[j])), verdict->dual);
        worst = dq_max(dq_ratio(dq_abs(total(gradient[j])), allowance + rounding), worst);
    }

    /* gap = |z'Hz + c'z + limits'multipliers| */
    verdict->gap_scale = dq_max(dq_abs(total(gap)), dq_max(dq_abs(total(quadratic)), dq_abs(total(linear))));
    dq_real most = MOST_SHARE * verdict->gap_scale, rounding = share * quadratic.terms;
    /* Without a linear cost there is no ray to go far along. */
    rounding = dq_min(share * gap.terms, most) + (linear.terms > 0 ? dq_min(rounding, most) : rounding);
    add_multiple(&gap, 1, quadratic);
    add_multiple(&gap, 1, linear);
    verdict->gap = dq_abs(total(gap));
    add_multiple(&linear, (dq_real)0.5, quadratic);
    verdict->cost = total(linear);
    return dq_max(dq_ratio(verdict->gap, dq_allowance(tolerance, verdict->gap_scale) + rounding), worst);
}
