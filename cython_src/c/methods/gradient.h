/* The dual fast gradient method for a positive definite H, with a diagonal metric and restart:
 *
 *     z       = argmin over the box of z'Hz/2 + (c + A'y)'z
 *     lambda+ = max(0, y + s (Az - hi)) + min(0, y + s (Az - lo)),   s = 1 / (curvature * metric)
 *     y       = lambda+ + momentum (lambda+ - lambda)
 *
 * The metric bounds A H^-1 A' from above, so a curvature of 1 is always safe. The loop lowers it to
 * what it meets along its path, where clipped variables and slack rows do not count. */
#ifndef DQ_GRADIENT_H
#define DQ_GRADIENT_H

#include "inner.h"
#include "qp.h"

/* What depends on H and A alone. */
typedef struct {
    int diagonal;          /* H is diagonal, so the inner solve is one clip */
    const dq_real *step;   /* as in dq_inner; 1 / diag(H) if H is diagonal */
    dq_real convexity;     /* as in dq_inner */
    const dq_real *metric, *inverse_metric;
} dq_gradient_scaling;

/* Another way to the products with A, such as on two threads. */
typedef struct {
    void (*multiply)(void *context, int transposed, const dq_real *x, dq_real *product);
    void *context;
} dq_products;

typedef struct {
    const dq_qp *qp;
    dq_gradient_scaling scaling;
    dq_simd simd;
    dq_poll poll;         /* optional; only the inner solves call it */
    dq_products products; /* optional */

    /* The rest is set by the loop. */
    dq_real *lambda;
    dq_real *spare;   /* 2n + m numbers that the caller may use between steps, as for the judge */
    dq_real residual; /* max |Az - limit| over the rows that the last step found violated or active */
    dq_real due;      /* the residual at which the answer is next worth judging */
    dq_real curvature, least_curvature, theta;
    long long steps;
    dq_inner inner;
    dq_point point;
    dq_real *g, *y, *y_move, *lambda_move, *Az, *Az_before;
} dq_gradient;

/* How many numbers the loop needs. */
#define DQ_GRADIENT_WORK(n, m) (5 * (size_t)(n) + 6 * (size_t)(m))

/* Completes `scaling` from its step and convexity. It keeps `room`, 2m numbers; `work` holds n. */
void dq_gradient_metric(const dq_matrix *A, dq_gradient_scaling *scaling, dq_real *room, dq_real *work);

/* Starts from z and the row multipliers y. */
void dq_gradient_start(dq_gradient *s, dq_tolerance tolerance, const dq_real *z, const dq_real *y, dq_real *work);

/* One step. Returns nonzero if the answer is now worth judging. */
int dq_gradient_step(dq_gradient *s);

/* The point and the multipliers that belong to lambda. It leaves the loop's path as it is. */
void dq_gradient_answer(dq_gradient *s, dq_real *z, dq_real *y, dq_real *w);

/* Tells the loop that its answer missed the tolerances by this factor. */
void dq_gradient_missed(dq_gradient *s, dq_real factor);

#endif
