/* The outer loop of the DuQuad toolbox (Kvamme and Necoara, 2014), step for step. Its eight
 * algorithms are three choices: a penalty or none, momentum or none, the last point or the mean.
 *
 * Multipliers and residuals have 2m entries: the upper sides Az - hi, then the lower sides lo - Az.
 * An infinite side has residual zero. Equalities are upper sides with multipliers free in sign. */
#ifndef DQ_TOOLBOX_H
#define DQ_TOOLBOX_H

#include "inner.h"
#include "qp.h"

typedef struct {
    const dq_qp *qp;
    dq_inner inner; /* on H, or on H + rho A'A */
    dq_real rho;    /* positive for ALM and FALM, else zero */
    int fast, average, equalities;
    dq_real step, eps_ds, eps_pf;
    double (*clock)(void); /* seconds, read around each inner solve */

    /* Set by dq_toolbox_start. The answer is `answer` with `lambda`. */
    dq_real *answer, *lambda;
    long long exceeded; /* inner solves that ran into their limit */
    double inner_seconds;
    dq_point at_y, at_lambda; /* the inner solutions; one and the same without momentum */
    dq_real *y, *residual, *spare, *g;
    dq_real theta, weight, dual_value;
} dq_toolbox;

typedef enum { DQ_TOOLBOX_GOING, DQ_TOOLBOX_CONVERGED, DQ_TOOLBOX_STOPPED } dq_toolbox_end;

/* How many numbers the loop needs, beside those of the inner solve. */
static inline size_t dq_toolbox_work(int n, int m) { return 6 * (size_t)n + 8 * (size_t)m; }

/* Solves the first inner problem from z0. `work` must be all zeros. */
dq_toolbox_end dq_toolbox_start(dq_toolbox *t, const dq_real *z0, dq_real *work);

/* One outer step, with its change of the dual value and its violation of the rows. */
dq_toolbox_end dq_toolbox_step(dq_toolbox *t, dq_real *ds, dq_real *pf);

#endif
