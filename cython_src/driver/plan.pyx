"""Which routes to try on a problem, and in what order. A plan serves as long as H and A stay.

The interior route takes anything, and always comes last. Another goes first if it may well cost
less. Work is counted as in active_set/effort.pxd: in multiply-adds of a dense product with a vector.
"""

cimport cython
from cpython.mem cimport PyMem_Free

from duquad._core.active_set cimport ActiveSetRoute
from duquad._core.clib cimport dq_column, dq_entries, dq_qp, dq_row, dq_row_of
from duquad._core.convexity cimport check_convexity
from duquad._core.effort cimport MATRIX_SPEED, holding_work
from duquad._core.memory cimport allocate
from duquad._core.whitening cimport is_diagonal, is_positive_diagonal

from duquad._core.gradient import GradientRoute
from duquad._core.interior import InteriorRoute

cdef str AUTO = "auto", GRADIENT = "gradient", ACTIVE_SET = "active_set", INTERIOR = "interior"
cdef tuple DENSE_PLAN = (ACTIVE_SET, INTERIOR), SEPARABLE_PLAN = (GRADIENT, INTERIOR), GENERAL_PLAN = (INTERIOR,)

# The active-set route stores n (n + m) numbers. They must be few, or few times the data.
cdef double ALWAYS_DENSE = 3e4, DENSE_FILL = 20
# An interior solve, however small; then for each variable or row, and for each entry of H or A.
cdef double INTERIOR_OVERHEAD = 6e5, INTERIOR_PER_NODE = 11000, INTERIOR_PER_ENTRY = 260
# The same for each multiply-add of one factorisation.
cdef double INTERIOR_PER_TERM = 5.5
# A gradient solve, for each variable or row and for each entry of A: some 300 steps.
cdef double GRADIENT_PER_NODE = 18000, GRADIENT_PER_ENTRY = 3000
# With no more rows than this the dual problem is so small that far fewer steps solve it.
cdef int HANDFUL = 8


@cython.final
cdef class Plan:
    cdef Route route(self, Py_ssize_t i):
        if self.methods[i] is ACTIVE_SET:
            return self.active_set
        if self.methods[i] == GRADIENT:
            if self.gradient is None:
                self.gradient = GradientRoute()
            return self.gradient
        if self.interior is None:
            self.interior = InteriorRoute()
        return self.interior


cdef Plan make_plan(Problem problem, str method, Watch watch, Plan previous):
    """Also refuses an H that is not convex. If the watch runs out, the plan is only fit to stop.

    `previous` is None, or the plan for other matrices of the same size.
    """
    cdef const dq_qp *qp = &problem.qp
    cdef Plan plan = Plan.__new__(Plan)
    cdef ActiveSetRoute dense
    cdef bint auto = method is AUTO or method == AUTO, definite = False
    cdef double interior = interior_work(qp) if auto and fits_dense_storage(qp) else 0
    if (active_set_setup_work(qp) < interior) if auto else method == ACTIVE_SET:
        plan.active_set = dense = ActiveSetRoute.__new__(ActiveSetRoute)
        plan.methods, dense.rival_work = DENSE_PLAN if auto else (ACTIVE_SET,), interior
        definite = dense.prepare(problem, watch)
    elif not auto:
        plan.methods = (method,)
    else:
        plan.methods = SEPARABLE_PLAN if suits_gradient(qp) else GENERAL_PLAN
    if previous is not None:
        plan.interior = previous.interior  # it keeps its ordering if the pattern is the same
    if not (definite or watch.stopped or is_positive_diagonal(&qp.H)):
        check_convexity(problem, watch)
    watch.raise_pending()
    return plan


cdef bint fits_dense_storage(const dq_qp *qp) noexcept:
    cdef double entries = dq_entries(&qp.H) + dq_entries(&qp.A)
    return qp.n * (<double>qp.n + qp.m) <= max(ALWAYS_DENSE, DENSE_FILL * entries)


cdef double active_set_setup_work(const dq_qp *qp) noexcept:
    """Whitening, and holding the equalities."""
    cdef double n = qp.n
    cdef int equalities = 0, i
    for i in range(qp.m):
        equalities += qp.lo[i] == qp.hi[i]
    cdef double whitening = 0 if is_diagonal(&qp.H) else n * n * (n / 3 + min(equalities, n) / 2) / MATRIX_SPEED
    return whitening + holding_work(qp, min(equalities, n))


cdef bint suits_gradient(const dq_qp *qp) except -1:
    cdef double work = GRADIENT_PER_NODE * (<double>qp.n + qp.m) + GRADIENT_PER_ENTRY * dq_entries(&qp.A)
    return is_positive_diagonal(&qp.H) and (qp.m <= HANDFUL or work < interior_work(qp))


cdef double interior_work(const dq_qp *qp) except -1:
    cdef double n = qp.n, entries = dq_entries(&qp.H) + dq_entries(&qp.A)
    cdef double terms = sparse_terms(qp) if qp.H.starts else n * (n * n / 6 + dq_entries(&qp.A) / 2.0)
    return INTERIOR_OVERHEAD + INTERIOR_PER_NODE * (n + qp.m) + INTERIOR_PER_ENTRY * entries + INTERIOR_PER_TERM * terms


cdef double sparse_terms(const dq_qp *qp) except -1:
    """The multiply-adds of a banded factorisation: of H + A'A, or of A A' if H is diagonal.

    It takes two passes over A and seeks no ordering, so it may be far too high.
    """
    cdef void *block = NULL
    cdef int *top = <int *>allocate(&block, qp.n)  # each column's first row
    cdef int *place = top + qp.n                   # its count of rows, and then its place in the band
    cdef double by_rows = 0, by_variables = 0
    cdef int size = 0, width = 0, i, j, k, highest, first, last
    cdef dq_row row
    for j in range(qp.n):
        top[j], place[j] = qp.m, 0
    for i in reversed(range(qp.m)):
        row = dq_row_of(&qp.A, i)
        for k in range(row.count):
            if row.values[k] != 0:
                top[dq_column(row, k)] = i
                place[dq_column(row, k)] += 1
    for j in range(qp.n):  # a slack, which is in one row alone, causes no fill
        place[j] = size if place[j] > 1 or dq_row_of(&qp.H, j).count > 1 else -1
        size += place[j] >= 0
    for i in range(qp.m + qp.n):
        row = dq_row_of(&qp.A, i) if i < qp.m else dq_row_of(&qp.H, i - qp.m)
        highest, first, last = i, size, 0
        for k in range(row.count):
            j = dq_column(row, k)
            if row.values[k] != 0:
                highest = min(highest, top[j])
                first, last = min(first, place[j] if place[j] >= 0 else size), max(last, place[j])
        width = max(width, last - first)
        if i < qp.m:
            by_rows += <double>(i - highest) * (i - highest + row.count) / 2
            by_variables += <double>min(row.count, size) * min(row.count, size) / 2
    PyMem_Free(block)
    by_variables += <double>width * width * (size / 2.0 - width / 3.0)
    return min(by_rows, by_variables) if is_diagonal(&qp.H) else by_variables
