/* The QP, and the one function that judges an answer to it:
 *
 *     minimise z'Hz/2 + c'z   subject to   lo <= Az <= hi,   lb <= z <= ub
 *
 * An absent side is an IEEE infinity. The multipliers y of the rows and w of the bounds satisfy
 * Hz + c + A'y + w = 0, and are positive at an upper side. */
#ifndef DQ_QP_H
#define DQ_QP_H

#include "matrix.h"

typedef struct {
    int n, m;
    dq_matrix H, A; /* both triangles of H are stored */
    const dq_real *c, *lo, *hi, *lb, *ub;
} dq_qp;

typedef struct {
    dq_real absolute, relative;
} dq_tolerance;

typedef struct {
    dq_real cost;
    dq_real primal, dual, gap;     /* the residuals, in the problem's own units */
    dq_real dual_scale, gap_scale; /* the largest term of each, which the relative tolerance multiplies */
    dq_real primal_over_tolerance; /* the worst violation, divided by what the tolerance allows it */
    dq_real over_tolerance;        /* the same for the worst of all three: solved if at most 1 */
    int excused;                   /* a row passes, if it does, only thanks to the rounding of its sum */
} dq_verdict;

/* A row that sums huge terms to a small limit cannot meet it more closely than rounding allows.
 * With a relative tolerance it may miss by this share of its terms. */
#define DQ_ROW_ROUNDING (1024 * DQ_EPSILON)

static inline dq_real dq_ratio(dq_real residual, dq_real allowance) {
    return residual > 0 ? residual / allowance : 0;
}

/* How far a constraint may pass its limit `side`. Each has its own allowance, so that a row of
 * large numbers does not loosen the others. */
static inline dq_real dq_allowance(dq_tolerance tolerance, dq_real side) {
    return tolerance.absolute + tolerance.relative * dq_abs(side);
}

/* `work` holds 2n + m numbers. A point with a NaN or an infinity gets infinite residuals. */
dq_verdict dq_judge(const dq_kernels *kernels, const dq_qp *qp, dq_tolerance tolerance,
                    const dq_real *z, const dq_real *y, const dq_real *w, dq_real *work);

/* The worse of the dual residual and the gap, each over its tolerance. */
dq_real dq_optimality_over(const dq_verdict *verdict, dq_tolerance tolerance);

/* The w that best completes z and y: -(Hz + c + A'y) wherever the bound on that side exists. */
void dq_bound_multipliers(const dq_kernels *kernels, const dq_qp *qp, const dq_real *z,
                          const dq_real *y, dq_real *w);

#endif
