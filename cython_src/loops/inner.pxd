# The inner solve that the first-order loops share; cython_src/c/methods/inner.h documents it.

from duquad._core.clib cimport dq_matrix, dq_simd
from duquad._core.watch cimport dq_poll

cdef extern from "inner.h" nogil:
    ctypedef struct dq_point:
        double *z
        double *Pz
    ctypedef enum dq_inner_test:
        DQ_COST_CHANGE, DQ_COST_GAP, DQ_STEP_COUNT
    ctypedef enum dq_inner_end:
        DQ_INNER_MET, DQ_INNER_LIMIT, DQ_INNER_STOPPED
    ctypedef struct dq_inner:
        dq_simd simd
        const dq_matrix *P
        const dq_matrix *penalised
        double rho
        const double *lb
        const double *ub
        const double *step
        double convexity, first_alpha
        dq_inner_test test
        double tolerance
        long long max_steps
        dq_poll poll
        double *work
        long long steps
        double measured
    void dq_inner_start(const dq_inner *inner, dq_point point)
    dq_inner_end dq_inner_solve(dq_inner *inner, const double *g, dq_point point)
