#include "proofs.h"

/* Each equation of a certificate must hold to this share of its own terms. No choice of units for
 * the rows or the variables changes that test. */
#define DEFECT dq_max((dq_real)1e-10, 100 * DQ_EPSILON)
/* What it proves must outweigh, by this factor, what its defects could explain. */
#define MARGIN ((dq_real)1e3)
/* A computed certificate has stray entries where the true one has zeros, and an equation of those
 * alone fails. They are struck out, which may expose more; this many times at most. */
#define CLEANINGS 12
/* Along a chain of rows, true multipliers can fade below what any computation resolves. So a column
 * also passes if each of its rows could mend it by a change of this share of the largest multiplier. */
#define FAINT (DEFECT * DEFECT)

/* w = -A'y, and the sum of the sizes of each entry's terms. */
static void combine_rows(const dq_matrix *A, const dq_real *y, dq_real *w, dq_real *terms) {
    for (int j = 0; j < A->cols; j++) w[j] = terms[j] = 0;
    for (int i = 0; i < A->rows; i++) {
        dq_row row = dq_row_of(A, i);
        for (int k = 0; y[i] != 0 && k < row.count; k++) {
            w[dq_column(row, k)] -= y[i] * row.values[k];
            terms[dq_column(row, k)] += dq_abs(y[i] * row.values[k]);
        }
    }
}

/* Strikes the rows that leave something in a column with no bound to answer it. Returns how many. */
static int strike_rows(const dq_kernels *kernels, const dq_matrix *A, dq_real *y, const dq_real *left,
                       dq_real weight) {
    int struck = 0;
    for (int i = 0; i < A->rows; i++) {
        dq_row row = dq_row_of(A, i);
        dq_real faint = y[i] != 0 ? FAINT * weight / kernels->max_abs(row.count, row.values) : 0;
        for (int k = 0; y[i] != 0 && k < row.count; k++)
            if (row.values[k] != 0 && left[dq_column(row, k)] > faint * dq_abs(row.values[k])) y[i] = 0, struck++;
    }
    return struck;
}

int dq_proves_infeasible(const dq_kernels *kernels, const dq_qp *qp, dq_tolerance tolerance,
                         dq_real *y, dq_real *w, dq_real *work) {
    for (int round = 0; round <= CLEANINGS; round++) {
        dq_real support = 0, terms = 0, weight = 0, defect = DQ_EPSILON;
        for (int i = 0; i < qp->m; i++) {
            dq_real side = y[i] > 0 ? qp->hi[i] : qp->lo[i];
            if (isinf(side)) y[i] = 0;
            if (y[i] == 0) continue;
            /* A row of tiny numbers must not hide behind the absolute tolerance. */
            dq_row row = dq_row_of(&qp->A, i);
            dq_real size = kernels->max_abs(row.count, row.values);
            dq_tolerance own = {tolerance.absolute * (size > 0 ? dq_min(size, 1) : 1), tolerance.relative};
            support += y[i] * side + dq_abs(y[i]) * dq_allowance(own, side);
            terms += dq_abs(y[i] * side);
            weight = dq_max(dq_abs(y[i]) * size, weight);
        }
        combine_rows(&qp->A, y, w, work);
        /* A bound is as good as absent if its term alone outweighs all those that make the proof. */
        dq_real most = terms;
        for (int j = 0; j < qp->n; j++) most += dq_max(-w[j] * (w[j] > 0 ? qp->ub[j] : qp->lb[j]), 0);
        for (int j = 0; j < qp->n; j++) {
            dq_real side = w[j] > 0 ? qp->ub[j] : qp->lb[j];
            dq_real share = dq_ratio(dq_abs(w[j]), work[j]);
            work[j] = 0; /* now what is left in the column */
            if (share <= DEFECT) {
                defect = dq_max(share, defect);
                w[j] = 0;
            } else if (w[j] * side > most) {
                work[j] = dq_abs(w[j]);
                w[j] = 0;
            } else {
                support += w[j] * side + dq_abs(w[j]) * dq_allowance(tolerance, side);
                terms += dq_abs(w[j] * side);
            }
        }
        if (!(-support > MARGIN * defect * terms)) return 0;
        if (!strike_rows(kernels, &qp->A, y, work, weight)) return 1;
    }
    return 0;
}

/* How far M d leaves the cone that the limits allow, as the largest share of a row's terms; without
 * limits, M d must be zero. Rows beyond DEFECT have their entries of d struck instead. */
static dq_real ray_defect(const dq_matrix *M, const dq_real *lo, const dq_real *hi, const dq_real *d,
                          dq_real *cleaned, int *struck) {
    dq_real defect = 0;
    for (int i = 0; i < M->rows; i++) {
        dq_row row = dq_row_of(M, i);
        dq_real rate = 0, terms = 0;
        for (int k = 0; k < row.count; k++) {
            rate += row.values[k] * d[dq_column(row, k)];
            terms += dq_abs(row.values[k] * d[dq_column(row, k)]);
        }
        if (rate == 0 || (lo && isinf(rate > 0 ? hi[i] : lo[i]))) continue;
        if (dq_abs(rate) <= DEFECT * terms) {
            defect = dq_max(dq_abs(rate) / terms, defect);
            continue;
        }
        *struck = 1;
        for (int k = 0; k < row.count; k++)
            if (row.values[k] != 0) cleaned[dq_column(row, k)] = 0;
    }
    return defect;
}

/* Whether rounding explains d'Hd. It is second order in the error of a true ray, so this tells a
 * null direction from one of small curvature. */
static int is_flat(const dq_kernels *kernels, const dq_matrix *H, const dq_real *d, dq_real *Hd) {
    dq_real diagonal_terms = 0;
    for (int j = 0; j < H->rows; j++) {
        dq_row row = dq_row_of(H, j);
        for (int k = 0; k < row.count; k++)
            if (dq_column(row, k) == j) diagonal_terms += dq_abs(row.values[k]) * d[j] * d[j];
    }
    dq_multiply(kernels, H, d, Hd);
    return kernels->dot(H->rows, d, Hd) <= (dq_real)H->rows * 8 * DQ_EPSILON * diagonal_terms;
}

int dq_proves_unbounded(const dq_kernels *kernels, const dq_qp *qp, dq_real *d, dq_real *work) {
    for (int round = 0; round <= CLEANINGS; round++) {
        dq_real descent = 0, terms = 0;
        int struck = 0;
        for (int j = 0; j < qp->n; j++) {
            if (!isinf(d[j] > 0 ? qp->ub[j] : qp->lb[j])) d[j] = 0;
            descent -= qp->c[j] * d[j];
            terms += dq_abs(qp->c[j] * d[j]);
            work[j] = d[j];
        }
        if (!(descent > 0)) return 0;
        dq_real defect = dq_max(ray_defect(&qp->H, NULL, NULL, d, work, &struck),
                                ray_defect(&qp->A, qp->lo, qp->hi, d, work, &struck));
        if (!struck) return descent > MARGIN * (defect + DQ_EPSILON) * terms && is_flat(kernels, &qp->H, d, work);
        for (int j = 0; j < qp->n; j++) d[j] = work[j];
    }
    return 0;
}
