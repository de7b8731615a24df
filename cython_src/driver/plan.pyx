"""Which routes to try on a problem, and in what order. A plan serves as long as H and A stay."""

cimport cython
from libc.math cimport INFINITY, isfinite

from duquad._core.active_set cimport ActiveSetRoute, suits_primal
from duquad._core.clib cimport dq_entries, dq_qp
from duquad._core.convexity cimport check_convexity
from duquad._core.whitening cimport is_positive_diagonal

from duquad._core.gradient import GradientRoute
from duquad._core.interior import InteriorRoute

cdef str AUTO = "auto", GRADIENT = "gradient", ACTIVE_SET = "active_set", INTERIOR = "interior"
cdef tuple DENSE_PLAN = (ACTIVE_SET, INTERIOR), SEPARABLE_PLAN = (GRADIENT, INTERIOR), GENERAL_PLAN = (INTERIOR,)

# The dense route stores n (n + m) numbers. It is taken when they are few, or few times the data.
cdef double ALWAYS_DENSE = 3e4
cdef double DENSE_FILL = 20
# An active bound costs it a whole row, but the interior route nothing. With a sparse H and this
# many bounded variables for each row, that route was the faster.
cdef double WIDE = 4


@cython.final
cdef class Plan:
    cdef Route route(self, Py_ssize_t i):
        if i == 0:
            if self.first is None:
                self.first = new_route(self.methods[0])
            return self.first
        if self.second is None:
            self.second = new_route(self.methods[1])
        return self.second


cdef Route new_route(str method):
    return GradientRoute() if method == GRADIENT else InteriorRoute()


cdef bint suits_dense_storage(const dq_qp *qp) noexcept:
    cdef double dense = <double>qp.n * (qp.n + qp.m)
    cdef int boxed = 0, j
    if dense <= ALWAYS_DENSE:
        return True
    if qp.H.starts and qp.n > WIDE * qp.m:
        for j in range(qp.n):
            boxed += isfinite(qp.lb[j]) or isfinite(qp.ub[j])
    return boxed <= qp.m and dense <= DENSE_FILL * (dq_entries(&qp.H) + dq_entries(&qp.A))


cdef double interior_work(const dq_qp *qp) noexcept:
    cdef double n = qp.n, entries = dq_entries(&qp.H) + dq_entries(&qp.A)
    return 10 * (2e4 + 500 * (n + qp.m) + 20 * entries + (n * n * n / 6 + dq_entries(&qp.A) * n / 2) / 3)


cdef bint suits_singular(const dq_qp *qp) noexcept:
    return suits_primal(qp) or qp.n <= 100


cdef Plan make_plan(Problem problem, str method, Watch watch):
    """Also refuses an H that is not convex. If the watch runs out, the plan is only fit to stop."""
    cdef Plan plan = Plan.__new__(Plan)
    cdef bint auto = method is AUTO or method == AUTO
    cdef ActiveSetRoute dense
    if suits_dense_storage(&problem.qp) if auto else method == ACTIVE_SET:
        dense = ActiveSetRoute.__new__(ActiveSetRoute)
        definite = dense.prepare(problem, watch)
        if not (definite or watch.stopped):
            check_convexity(problem, watch)
        watch.raise_pending()
        if not auto:
            plan.methods, plan.first = (ACTIVE_SET,), dense
        elif definite or suits_singular(&problem.qp):
            dense.allowance = INFINITY if definite else interior_work(&problem.qp)
            plan.methods, plan.first = DENSE_PLAN, dense
        else:
            plan.methods = GENERAL_PLAN
        return plan
    if is_positive_diagonal(&problem.qp.H):
        plan.methods = SEPARABLE_PLAN if auto else (method,)
        return plan
    check_convexity(problem, watch)
    watch.raise_pending()
    plan.methods = GENERAL_PLAN if auto else (method,)
    return plan
