"""How long the core's products take, for the experiment that shows where a run's time goes."""

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_add_transposed, dq_kernels, dq_multiply, dq_qp
from duquad._core.kernels cimport active_kernels
from duquad._core.problem cimport Problem
from duquad._core.watch cimport now


def time_products(Problem problem not None, z, lambda_rows, int repeats):
    """The seconds that each of Hz, Az and A'lambda_rows takes."""
    cdef const dq_qp *qp = &problem.qp
    cdef const dq_kernels *kernels = active_kernels()
    cdef Arena arena = Arena()
    cdef double *point = arena.reals(2 * <size_t>qp.n + qp.m)
    cdef double *product = arena.reals(max(qp.n, qp.m))
    problem.read_point(point, z, lambda_rows, None, "")

    cdef double start = now()
    for _ in range(repeats):
        dq_multiply(kernels, &qp.A, point, product)
    cdef double after_A = now()
    for _ in range(repeats):
        dq_multiply(kernels, &qp.H, point, product)
    cdef double after_H = now()
    for _ in range(repeats):
        dq_add_transposed(kernels, &qp.A, 1, point + qp.n, product)
    return (after_H - after_A) / repeats, (after_A - start) / repeats, (now() - after_H) / repeats
