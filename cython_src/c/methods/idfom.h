/* IDFOM, the inexact dual first order method of Necoara, Patrascu and Nedic, for
 *
 *     minimise f(u) over a box   subject to   g(u) <= 0
 *
 * The first `equalities` entries of g must be zero instead, so their multipliers take any sign.
 * The loop sees the problem through `minimise` alone. */
#ifndef DQ_IDFOM_H
#define DQ_IDFOM_H

#include "inner.h"

typedef struct {
    int n, p, equalities;
    int fast;    /* IDFGM, else IDGM */
    int average; /* the answer is the mean of the primal iterates, else the last */
    dq_real L_d; /* the Lipschitz constant of the dual gradient */
    /* Moves u to within delta of the Lagrangian's minimum at x, and writes g(u). Returns nonzero
     * to stop the run, as do the functions below in turn. */
    int (*minimise)(void *context, const dq_real *x, dq_point u, dq_real *g);
    void *context;

    /* Set by dq_idfom_start. After dq_idfom_finish, the result is answer.z with `multipliers`. */
    long long k; /* the steps taken */
    dq_point u, answer;
    dq_real *multipliers, *x, *y, *g;
    dq_real *sum;  /* y^0 plus the weighted sum of all gradient steps */
    dq_real *mean; /* of y, weighted as the primal mean is; or of x, for IDGM's last point */
} dq_idfom;

#define DQ_IDFOM_WORK(n, p) (4 * (size_t)(n) + 5 * (size_t)(p))

/* Begins at u0, which must lie in the box, and at y0, or zero if that is NULL. */
void dq_idfom_start(dq_idfom *s, const dq_real *u0, const dq_real *y0, dq_real *work);

int dq_idfom_advance(dq_idfom *s, long long steps);

/* Forms the answer of the steps so far. The run may go on afterwards as if this had not happened. */
int dq_idfom_finish(dq_idfom *s);

#endif
