cimport cython

from duquad._core.iterate cimport Iterate
from duquad._core.newton cimport NewtonSystem
from duquad._core.watch cimport Watch


cdef struct Direction:
    double *u
    double *s
    double *lam
    double primal, dual  # the lengths at which a slack, or a multiplier, reaches zero


@cython.final
cdef class Barrier:
    cdef NewtonSystem system
    cdef Iterate point
    cdef Direction step, trial
    cdef double least_gap  # there is no use in aiming lower
    cdef bint cautious     # let the residuals fall no faster than the gap
    cdef int short_steps, restarts

    # What a step is asked to do:
    cdef double removal    # the share of the residuals to remove
    cdef double *target    # the change of each s lam
    # For each limit:
    cdef double *weight    # lam / s
    cdef double *per_s     # 1 / s
    cdef double *per_lam
    cdef double *share     # of its node's step that its multiplier takes
    cdef double *pull      # the change of lam if the node's value stayed
    # For each node:
    cdef double *total     # of its weights; for a row, one over that
    cdef double *pulls

    cdef bint start(self, bint cautious, Watch watch) noexcept nogil
    cdef bint advance(self, Watch watch) noexcept nogil
    cdef bint factorise(self, Iterate point, Watch watch) noexcept nogil
    cdef double predict(self, Iterate point, Watch watch) noexcept nogil
    cdef void correct(self, Iterate point, double centring, Watch watch) noexcept nogil
    cdef void recentre(self, Iterate point, double centring, Watch watch) noexcept nogil
    cdef void find_step(self, Iterate point, Direction *step, bint refined, Watch watch) noexcept nogil
    cdef void move(self, Iterate point, double centring) noexcept nogil
    cdef bint may_differ(self, Iterate point, double primal, double dual) noexcept nogil


cdef Barrier make_barrier(NewtonSystem system, Iterate point)
