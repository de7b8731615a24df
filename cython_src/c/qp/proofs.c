#include "proofs.h"

/* A certificate's equations must hold to this share of the equilibrated data. */
#define DEFECT dq_max((dq_real)1e-10, 100 * DQ_EPSILON)
/* What it proves must outweigh, by this factor, what its defects could explain. */
#define MARGIN ((dq_real)1e3)

static dq_real row_size(const dq_kernels *kernels, const dq_matrix *A, int i) {
    dq_row row = dq_row_of(A, i);
    return kernels->max_abs(row.count, row.values);
}

/* The largest entry of each column of A, once every row is scaled to a largest entry of 1. */
static void column_sizes(const dq_kernels *kernels, const dq_matrix *A, dq_real *sizes) {
    for (int j = 0; j < A->cols; j++) sizes[j] = 0;
    for (int i = 0; i < A->rows; i++) {
        dq_row row = dq_row_of(A, i);
        dq_real size = row_size(kernels, A, i);
        for (int k = 0; size > 0 && k < row.count; k++)
            sizes[dq_column(row, k)] = dq_max(dq_abs(row.values[k]) / size, sizes[dq_column(row, k)]);
    }
}

int dq_proves_infeasible(const dq_kernels *kernels, const dq_qp *qp, dq_tolerance tolerance,
                         dq_real *y, dq_real *w, dq_real *work) {
    dq_real support = 0, terms = 0, weight = 0, defect = 0;
    for (int i = 0; i < qp->m; i++) {
        dq_real side = y[i] > 0 ? qp->hi[i] : qp->lo[i];
        if (isinf(side)) y[i] = 0;
        if (y[i] == 0) continue;
        /* A row of tiny numbers must not hide behind the absolute tolerance. */
        dq_real size = row_size(kernels, &qp->A, i);
        dq_tolerance own = {tolerance.absolute * (size > 0 ? dq_min(size, 1) : 1), tolerance.relative};
        support += y[i] * side + dq_abs(y[i]) * dq_allowance(own, side);
        terms += dq_abs(y[i] * side);
        weight = dq_max(dq_abs(y[i]) * size, weight);
    }
    for (int j = 0; j < qp->n; j++) w[j] = 0;
    dq_add_transposed(kernels, &qp->A, -1, y, w);
    column_sizes(kernels, &qp->A, work);
    for (int j = 0; j < qp->n; j++) {
        dq_real side = w[j] > 0 ? qp->ub[j] : qp->lb[j];
        if (dq_abs(w[j]) <= DEFECT * weight * work[j]) {
            defect += dq_abs(w[j]);
            w[j] = 0;
            continue;
        }
        if (isinf(side)) return 0;
        support += w[j] * side + dq_abs(w[j]) * dq_allowance(tolerance, side);
        terms += dq_abs(w[j] * side);
    }
    /* A feasible z would need defect * max|z| >= -support; the limits suggest how large z is. */
    dq_real z_size = weight > 0 ? dq_max(terms / weight, 1) : 1;
    return -support > MARGIN * (defect * z_size + DQ_EPSILON * terms);
}

static dq_real diagonal_entry(const dq_matrix *H, int j) {
    dq_row row = dq_row_of(H, j);
    for (int k = 0; k < row.count; k++)
        if (dq_column(row, k) == j) return row.values[k];
    return 0;
}

/* Whether rounding, and the entries of d that are mere defects, explain d'Hd. It is second order in
 * the error of a true ray, so this tells a null direction from one of small curvature. */
static int is_flat(const dq_kernels *kernels, const dq_matrix *H, const dq_real *d, const dq_real *Hd) {
    dq_real stray = DEFECT * kernels->max_abs(H->rows, d), explained = 0;
    for (int j = 0; j < H->rows; j++)
        explained += dq_abs(diagonal_entry(H, j)) * d[j] * d[j] * (dq_abs(d[j]) <= stray ? 1 : 8 * DQ_EPSILON);
    return kernels->dot(H->rows, d, Hd) <= (dq_real)H->rows * explained;
}

int dq_proves_unbounded(const dq_kernels *kernels, const dq_qp *qp, dq_real *d, dq_real *work) {
    dq_real *Hd = work, *Ad = work + qp->n, terms = 0, defect = 0;
    for (int j = 0; j < qp->n; j++) {
        if (!isinf(d[j] > 0 ? qp->ub[j] : qp->lb[j])) d[j] = 0;
        terms += dq_abs(qp->c[j] * d[j]);
    }
    dq_multiply(kernels, &qp->H, d, Hd);
    dq_multiply(kernels, &qp->A, d, Ad);
    for (int j = 0; j < qp->n; j++)
        if (Hd[j] != 0) defect = dq_max(dq_abs(Hd[j]) / row_size(kernels, &qp->H, j), defect);
    for (int i = 0; i < qp->m; i++)
        if (Ad[i] != 0 && !isinf(Ad[i] > 0 ? qp->hi[i] : qp->lo[i]))
            defect = dq_max(dq_abs(Ad[i]) / row_size(kernels, &qp->A, i), defect);
    dq_real descent = -kernels->dot(qp->n, qp->c, d);
    return defect <= DEFECT * kernels->max_abs(qp->n, d) && is_flat(kernels, &qp->H, d, Hd) &&
           descent > MARGIN * (defect * kernels->max_abs(qp->n, qp->c) + DQ_EPSILON * terms);
}
