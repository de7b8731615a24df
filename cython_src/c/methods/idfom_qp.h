/* IDFOM on a QP. The entries of g are Az - hi for each equality, and then, row by row, Az - hi and
 * lo - Az for each other side that is finite. */
#ifndef DQ_IDFOM_QP_H
#define DQ_IDFOM_QP_H

#include "idfom.h"
#include "qp.h"

/* What a certificate fixes in advance. */
typedef struct {
    int fast, average;
    dq_real sigma_f, L_f, L_d; /* H's extreme eigenvalues, and the dual's Lipschitz constant */
    dq_real delta;             /* an inner solve ends when it is provably this near its minimum, */
    long long inner_steps;     /* or after this many steps */
    long long outer_steps;
} dq_budget;

typedef struct {
    const dq_qp *qp;
    dq_idfom outer;
    dq_inner inner; /* portable and without a poll, unless the caller sets those after the start */
    dq_real *linear, *rows;
} dq_idfom_qp;

#define DQ_IDFOM_QP_WORK(n, m) (DQ_IDFOM_WORK(n, 2 * (size_t)(m)) + 4 * (size_t)(n) + (size_t)(m))

/* Begins at any z0, and at the rows' multipliers y0, or zero if that is NULL. */
void dq_idfom_qp_start(dq_idfom_qp *s, const dq_qp *qp, const dq_budget *budget, const dq_real *z0,
                       const dq_real *y0, dq_real *work);

/* One multiplier for each row, positive at its upper side, from those of g. */
void dq_row_multipliers(const dq_idfom_qp *s, const dq_real *x, dq_real *y);

/* A whole certified run, from z to z and the rows' multipliers y. */
void dq_run_budget(const dq_qp *qp, const dq_budget *budget, dq_real *z, dq_real *y, dq_real *work);

#endif
