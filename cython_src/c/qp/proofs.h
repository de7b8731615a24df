/* Checks of the certificates that a QP is infeasible or unbounded, on its own data. */
#ifndef DQ_PROOFS_H
#define DQ_PROOFS_H

#include "qp.h"

/* Whether the row multipliers y prove that no point is feasible within the tolerance: with the w
 * written here, A'y + w = 0, and the multipliers times the limits they press on sum to less than
 * zero. Stray entries of y are set to zero. `work` holds n numbers. */
int dq_proves_infeasible(const dq_kernels *kernels, const dq_qp *qp, dq_tolerance tolerance,
                         dq_real *y, dq_real *w, dq_real *work);

/* Whether the cost falls without end along d: Hd = 0, c'd < 0, and d approaches no limit.
 * Stray entries of d are set to zero. `work` holds n numbers. */
int dq_proves_unbounded(const dq_kernels *kernels, const dq_qp *qp, dq_real *d, dq_real *work);

#endif
