# What the active-set methods are expected to cost, in multiply-adds of a product with a vector.
# The figures were fitted to a few dozen families of problems, and are good to a factor of two or three.

from libc.math cimport log2, log10

from duquad._core.clib cimport dq_entries, dq_qp

cdef enum:
    MATRIX_SPEED = 4       # a product of matrices does so many in the time of one
    DUAL_OVERHEAD = 2000   # of a step, however small
    PRIMAL_OVERHEAD = 12000
    CONSTRAINT_SCAN = 10   # of looking at a constraint in a pick
    GUESS_STEPS = 80
    STEPS_AFTER_GUESS = 10
    STEPS_PER_PRICING = 8
    STEPS_EACH = 5         # of the primal method, for each row and each further free variable
    CACHED = 120000        # so many numbers stay in the cache from step to step
    MEMORY_DELAY = 3       # and more are read this many times as slowly


cdef inline double dual_step_work(const dq_qp *qp, double held) noexcept nogil:
    cdef double n = qp.n
    return DUAL_OVERHEAD + dq_entries(&qp.A) + n * n / 2 + held * (2 * n + 3 * held) + CONSTRAINT_SCAN * (n + qp.m)


cdef inline double holding_work(const dq_qp *qp, double held) noexcept nogil:
    """Factoring a working set afresh, and the few steps that mend it."""
    return held * held * (qp.n / 2.0 + held / 3) / MATRIX_SPEED + STEPS_AFTER_GUESS * dual_step_work(qp, held)


cdef inline double guessing_work(const dq_qp *qp, double violated, double inflation) noexcept nogil:
    """Each tenfold of H's variance inflation beyond the first leaves more for the exact steps."""
    cdef double held = min(violated, qp.n), wrong = held * max(0.7 * (log10(inflation) - 1), 0)
    return GUESS_STEPS * (<double>qp.m + qp.n) * qp.n + holding_work(qp, held) + wrong * dual_step_work(qp, held)


cdef inline double proximal_work(const dq_qp *qp) noexcept nogil:
    """As in the simplex method, the steps grow with n, and slowly with the rows."""
    return qp.n * (1 + log2(1 + <double>qp.m / qp.n)) * dual_step_work(qp, qp.n / 2.0)


cdef inline double primal_step_work(const dq_qp *qp, double free) noexcept nogil:
    """Without the pricings."""
    cdef double entries = free * (free + qp.m)
    return PRIMAL_OVERHEAD + 2 * entries * (MEMORY_DELAY if entries > CACHED else 1)


cdef inline double primal_work(const dq_qp *qp, double free) noexcept nogil:
    """With `free` variables at the end, and about 0.7 of them at a typical step."""
    cdef double pricing = (dq_entries(&qp.H) * free / qp.n + dq_entries(&qp.A)) / STEPS_PER_PRICING
    cdef double steps = STEPS_EACH * qp.m + min(STEPS_EACH * max(free - qp.m, 1), qp.n)
    return steps * (primal_step_work(qp, 0.7 * free) + pricing)
