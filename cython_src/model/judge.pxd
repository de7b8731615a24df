from duquad._core.clib cimport dq_kernels, dq_qp, dq_tolerance, dq_verdict
from duquad._core.problem cimport Problem


cdef inline size_t judging_work(size_t n, size_t m) noexcept nogil:
    return 3 * n + m


cdef dq_verdict judge_point(const dq_kernels *kernels, Problem problem, dq_tolerance tolerance,
                            const double *point, double *work) noexcept nogil
cdef double entrywise_dual_over(const dq_kernels *kernels, const dq_qp *qp, dq_tolerance tolerance,
                                const dq_verdict *verdict, const double *point, double *work) noexcept nogil
