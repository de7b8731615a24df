"""The one verdict on a point: a quick check, and a careful one where rounding could have decided."""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, isfinite
from libc.string cimport memset

from duquad._core.clib cimport (
    DQ_COST_ROUNDING, DQ_ROW_ROUNDING, dq_add_transposed, dq_allowance, dq_judge, dq_multiply,
    dq_optimality_over, dq_review_optimality, dq_review_rows,
)

# No entry of the gradient is held to a scale below this share of the largest, whose rounding reaches it.
cdef double LEAST_SCALE = 1e-4


cdef dq_verdict judge_point(const dq_kernels *kernels, Problem problem, dq_tolerance tolerance,
                            const double *point, double *work) noexcept nogil:
    """`point` is z, lambda_rows and lambda_bounds, end to end."""
    cdef const dq_qp *qp = &problem.qp
    cdef const double *y = point + qp.n
    cdef dq_verdict verdict = dq_judge(kernels, qp, tolerance, point, y, y + qp.m, work)
    if not isfinite(verdict.gap):
        return verdict

    # No row of Az, or of Hz + A'y, has terms that sum to more than these.
    cdef double z_sum = qp.n * kernels.max_abs(qp.n, point)
    cdef double row_terms = problem.rows.largest * z_sum, gradient_terms
    cdef double optimality = dq_optimality_over(&verdict, tolerance)
    cdef dq_verdict careful
    if rows_are_in_doubt(&verdict, tolerance, row_terms):
        careful = verdict
        dq_review_rows(qp, tolerance, point, &careful)
        if tolerance.relative > 0:
            verdict = careful
        verdict.excused = careful.excused
    if tolerance.relative > 0 and verdict.primal_over_tolerance <= 1:
        gradient_terms = problem.hessian.largest * z_sum + problem.rows.largest * qp.m * kernels.max_abs(qp.m, y)
        if optimality_is_in_doubt(&verdict, tolerance, gradient_terms, gradient_terms * z_sum):
            optimality = dq_review_optimality(qp, tolerance, point, y, y + qp.m, &verdict, work)
    verdict.over_tolerance = max(verdict.primal_over_tolerance, optimality)
    return verdict


cdef double entrywise_dual_over(const dq_kernels *kernels, const dq_qp *qp, dq_tolerance tolerance,
                                const dq_verdict *verdict, const double *point, double *work) noexcept nogil:
    """The dual residual over its tolerance, if each entry had only its own terms for a scale. A
    variable in large units sets the common scale, behind which another's residual can hide."""
    cdef double least = LEAST_SCALE * verdict.dual_scale, scale, worst = 0
    if verdict.dual <= dq_allowance(tolerance, least):
        return 0
    cdef double *Hz = work
    cdef double *pull = work + qp.n
    cdef const double *w = point + qp.n + qp.m
    cdef int j
    dq_multiply(kernels, &qp.H, point, Hz)
    memset(pull, 0, qp.n * sizeof(double))
    dq_add_transposed(kernels, &qp.A, 1, point + qp.n, pull)
    for j in range(qp.n):
        scale = max(fabs(Hz[j]), fabs(qp.c[j]), fabs(pull[j]), least)
        worst = max(worst, fabs(Hz[j] + qp.c[j] + pull[j] + w[j]) / dq_allowance(tolerance, scale))
    return worst


cdef inline bint rows_are_in_doubt(const dq_verdict *verdict, dq_tolerance tolerance, double terms) noexcept nogil:
    if verdict.primal_over_tolerance <= 1:
        return verdict.excused or DBL_EPSILON * terms > tolerance.absolute
    return tolerance.relative > 0 and (verdict.primal_over_tolerance - 1) * tolerance.absolute <= DQ_ROW_ROUNDING * terms


cdef inline bint optimality_is_in_doubt(const dq_verdict *verdict, dq_tolerance tolerance,
                                        double gradient_terms, double gap_terms) noexcept nogil:
    """Whether neither fails by more than rounding, and one at least is within rounding of failing."""
    cdef double dual_room = dq_allowance(tolerance, verdict.dual_scale) - verdict.dual
    cdef double gap_room = dq_allowance(tolerance, verdict.gap_scale) - verdict.gap
    return (dual_room >= -DQ_COST_ROUNDING * gradient_terms and gap_room >= -DQ_COST_ROUNDING * gap_terms
            and (dual_room < DBL_EPSILON * gradient_terms or gap_room < DBL_EPSILON * gap_terms))
