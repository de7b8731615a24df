from duquad._core.clib cimport dq_kernels, dq_qp
from duquad._core.problem cimport Problem
from duquad._core.search cimport Route, Search
from duquad._core.watch cimport Watch
from duquad._core.whitening cimport Whitening
from duquad._core.working_set cimport Member, WorkingSet

cdef enum:
    FREE, HELD, ASIDE   # a constraint set aside follows from the working set, up to rounding


cdef inline double ignored_violation(Search search) noexcept nogil:
    """Violations this far inside the tolerance are left alone; they are mostly rounding."""
    return 1e-3 * search.tolerance.absolute


cdef class Projection(Route):
    cdef Whitening whitening
    cdef WorkingSet held
    cdef const dq_kernels *kernels
    cdef const dq_qp *qp
    cdef double *u0        # the minimiser without constraints
    cdef double *u
    cdef double *values    # Az, then z
    cdef double *weights   # 1 / the length of each constraint's own row; 0 until it is needed
    cdef char *state
    cdef bint any_aside
    cdef int violated      # how many constraints `most_violated` found violated
    cdef void *block

    cdef bint prepare(self, Problem problem, Watch watch) except -1
    cdef Member member(self, int k, int side) noexcept nogil
    cdef void enlist(self, int k, int side) noexcept nogil
    cdef void factor(self, Search search) noexcept nogil
    cdef void drop(self, int i) noexcept nogil
    cdef void reconsider(self) noexcept nogil
    cdef void resume(self) noexcept nogil
    cdef void newton(self, const double *origin, double *mu, double *u) noexcept nogil
    cdef int project(self) noexcept nogil
    cdef void evaluate(self, const double *u) noexcept nogil
    cdef int most_violated(self, Search search) noexcept nogil
    cdef void write_candidate(self, Search search) noexcept nogil
    cdef void refine(self, Search search) noexcept nogil
