/* The inner solve of every dual method: Nesterov's fast gradient method for
 *
 *     minimise phi(z) = z'Pz/2 + g'z   subject to   lb <= z <= ub
 *
 * A step costs one product with P, since the product at the extrapolated point follows from the
 * last two. */
#ifndef DQ_INNER_H
#define DQ_INNER_H

#include "interrupt.h"
#include "matrix.h"

/* A point in the box with its product, which one solve hands to the next as a warm start. */
typedef struct {
    dq_real *z, *Pz;
} dq_point;

/* What must fall to the tolerance. */
typedef enum {
    DQ_COST_CHANGE, /* |phi(z+) - phi(z)|: the toolbox's test, which guarantees nothing */
    DQ_COST_GAP,    /* an upper bound on phi(z) - min phi, from strong convexity */
    DQ_STEP_COUNT   /* nothing: take max_steps steps */
} dq_inner_test;

typedef enum { DQ_INNER_MET, DQ_INNER_LIMIT, DQ_INNER_STOPPED } dq_inner_end;

typedef struct {
    dq_simd simd;
    /* P, or with `penalised` not NULL, P + rho penalised'penalised, which is never formed. */
    const dq_matrix *P, *penalised;
    dq_real rho;
    const dq_real *lb, *ub;
    /* With M = diag(1 / step), convexity * M <= P <= M. For P's extreme eigenvalues mu and L,
     * step = 1/L throughout and convexity = mu/L. */
    const dq_real *step;
    dq_real convexity;
    /* Nesterov's first alpha. With 1, k steps leave phi - min phi at most
     * (1 - sqrt(convexity))^(k - 1) |start - minimiser|_M^2 / 2. The toolbox takes 1/2. */
    dq_real first_alpha;
    dq_inner_test test;
    dq_real tolerance;
    long long max_steps;
    dq_poll poll;
    dq_real *work; /* 2n numbers, and one more for each penalised row */

    long long steps;  /* out: counts up over all solves */
    dq_real measured; /* out: the tested quantity after the last step */
} dq_inner;

/* Clips point.z to the box and fills point.Pz. */
void dq_inner_start(const dq_inner *inner, dq_point point);

/* Moves `point` towards the minimiser for this g, by at least one step. */
dq_inner_end dq_inner_solve(dq_inner *inner, const dq_real *g, dq_point point);

#endif
