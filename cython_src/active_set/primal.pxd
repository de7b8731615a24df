cimport cython

from duquad._core.clib cimport dq_kernels, dq_qp
from duquad._core.free_set cimport FreeSet
from duquad._core.search cimport Search


cdef enum Progress:
    MOVED, AT_REST, GIVEN_UP


@cython.final
cdef class Primal:
    cdef FreeSet free
    cdef Search search
    cdef const dq_kernels *kernels
    cdef const dq_qp *qp
    cdef double *x           # the slacks, then z
    cdef double *y           # the rows' multipliers, with what the penalties add
    cdef double *gradient    # as of the last pricing
    cdef double *priced      # z as it then was
    cdef double *cost_slope  # H priced + c
    cdef double *work
    cdef int *candidates
    cdef double wanted       # how small the gradients and the residuals should become
    cdef double ignored      # that, or the gradients' rounding if it is larger
    cdef double budget       # the multiply-adds that are left
    cdef long steps_left
    cdef void *block

    cdef int reserve(self, Search search) except -1
    cdef int run(self, Search search, bint resumed, double budget) except -1 nogil
    cdef void start(self) noexcept nogil
    cdef double rounding_of_rows(self) noexcept nogil
    cdef void forget_prices(self) noexcept nogil
    cdef double row_residuals(self) noexcept nogil
    cdef int minimise(self) except -1 nogil
    cdef void price(self) noexcept nogil
    cdef int shortlist(self, double *steepest) noexcept nogil
    cdef double slope_of(self, int k) noexcept nogil
    cdef int enter(self, int k, double least_slope) except -1 nogil
    cdef Progress settle(self) noexcept nogil
    cdef int first_to_block(self, double sign, const double *direction, double *length) noexcept nogil
    cdef void move_members(self, double length, const double *direction, int blocking) noexcept nogil
    cdef bint count_step(self) noexcept nogil
    cdef void write_candidate(self) noexcept nogil
