/* A second look at a verdict that rounding could have decided.
 *
 * The sums are redone as if in twice the precision. Each may then miss its tolerance by a few units
 * of rounding of its own terms, since no point made of doubles need come nearer than that. */
#ifndef DQ_ROUNDING_H
#define DQ_ROUNDING_H

#include "qp.h"

/* The share of its terms by which the gradient or the gap may miss. */
#define DQ_COST_ROUNDING (8 * DQ_EPSILON)

/* Renews `primal`, `primal_over_tolerance` and `excused`. */
void dq_review_rows(const dq_qp *qp, dq_tolerance tolerance, const dq_real *z, dq_verdict *verdict);

/* Renews the cost, the dual residual and the gap, and returns the worse of those two over its
 * widened tolerance. `work` holds 3n numbers. */
dq_real dq_review_optimality(const dq_qp *qp, dq_tolerance tolerance, const dq_real *z, const dq_real *y,
                             const dq_real *w, dq_verdict *verdict, dq_real *work);

#endif
