# The loop in c/methods/active_set.h, which documents it.

from duquad._core.clib cimport dq_kernels

cdef extern from "active_set.h" nogil:
    ctypedef struct dq_member:
        int constraint, side
        double scale, limit
    ctypedef struct dq_working_set:
        const dq_kernels *kernels
        int n, size, stride
        dq_member *members
        double *mu
        double *N
        double *S
        double *share
        double *rest
        double *work
        double *product
    void dq_apply_inverse(dq_working_set *)
    void dq_admit(dq_working_set *, double rest_squared, double mu)
    double dq_shrink(dq_working_set *, int i)
    void dq_move_onto(dq_working_set *, double *mu, double *u)

    ctypedef enum dq_outcome:
        DQ_GOING, DQ_OPTIMAL, DQ_CONTRADICTED, DQ_CROWDED, DQ_STOPPED
    enum: DQ_FREE
    ctypedef struct dq_active_set_hooks:
        void (*evaluate)(void *context) noexcept nogil
        void (*make_row)(void *context, int k) noexcept nogil
        void (*weigh)(void *context, int k) noexcept nogil
        int (*stepped)(void *context) noexcept nogil
    ctypedef struct dq_active_set:
        int count
        const double *rows
        const double *scales
        const double *weights
        const double *lo
        const double *hi
        double ignored
        long max_steps
        int patience, crowd
        const dq_active_set_hooks *hooks
        void *context
        double *u0
        double *u
        double *values
        char *state
        dq_working_set held
        long steps
        int violated
    size_t DQ_ACTIVE_SET_REALS(int n, int count)
    void dq_active_set_attach(dq_active_set *, const dq_kernels *, int n, double *reals, dq_member *, char *state)
    dq_outcome dq_active_set_resume(dq_active_set *)
    dq_outcome dq_active_set_run(dq_active_set *)
    void dq_active_set_multipliers(const dq_active_set *, double *y)
    void dq_contradiction(const dq_active_set *, double *y)
    dq_outcome dq_set_aside(dq_active_set *)
    void dq_try(dq_active_set *, int k, int side)
    void dq_mark_members(dq_active_set *)


cdef inline long cycling_steps(int constraints) noexcept nogil:
    """Only rounding can make an active-set method cycle. After so many steps it is taken to."""
    return 200 + 10 * <long>min(constraints, 100000000)
