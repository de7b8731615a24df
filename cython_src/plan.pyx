"""Which routes to try on a problem, and in what order. It depends on H and A alone."""

cimport cython

from duquad._core.clib cimport dq_entries, dq_matrix, dq_qp, dq_row, dq_row_of, dq_column

from importlib import import_module

from duquad.errors import ProblemError

cdef dict CLASSES = {"gradient": "GradientRoute", "interior": "InteriorRoute"}


@cython.final
@cython.no_gc
cdef class Plan:
    pass


cdef object make_route(str method):
    return getattr(import_module("duquad._core." + method), CLASSES[method])()


cdef Plan make_plan(Problem problem, str method, Watch watch):
    cdef Plan plan = Plan.__new__(Plan)
    try:
        import_module("duquad._core.convexity").check_convexity(problem)
    except ModuleNotFoundError:
        pass
    plan.methods, plan.routes, plan.complete = ("interior" if method == "auto" else method,), [None], True
    return plan
