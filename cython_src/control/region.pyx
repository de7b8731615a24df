"""A polyhedron inside the box -1 <= t <= 1, and which of some affine functions is largest on it.

Whether a polyhedron is empty is found by projecting a point on it, with the active-set loop.
Every doubt is settled towards "not empty", so that no path of the solver is overlooked.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy, memset

from duquad._core.dual_loop cimport (
    DQ_ACTIVE_SET_REALS, DQ_CONTRADICTED, dq_active_set_attach, dq_active_set_resume,
    dq_active_set_run, dq_mark_members, dq_member)
from duquad._core.kernels cimport active_kernels
from duquad._core.memory cimport padded

# Functions this close throughout, as a share of their terms, are the same but for rounding.
cdef double TIE = 1e-12
# A point may lie this far outside a face, so that one on a boundary counts for both sides. With
# much more, multipliers of 1e8 would turn the overlap into violations, and those into false paths.
cdef double OUTSIDE = 1e-14


@cython.final
cdef class Region:
    def __init__(self, int dimension):
        cdef int i
        self.arena, self.outline, self.dimension = Arena(), Outline(dimension), dimension
        self.loop.ignored, self.loop.max_steps = OUTSIDE, 100 + 20 * dimension
        self.reserve(dimension + 64)
        for i in range(dimension):
            self.normals[i * padded(dimension) + i], self.lower[i], self.upper[i] = 1, -1, 1
        self.loop.count = dimension

    cdef int reserve(self, int capacity) except -1 nogil:
        """Room for so many faces, with those that there are."""
        cdef int n = self.dimension, count = self.loop.count, i
        cdef size_t stride = padded(n)
        cdef double *normals = self.arena.reals(capacity * stride)
        cdef double *lower = self.arena.reals(4 * capacity)
        memset(normals, 0, capacity * stride * sizeof(double))
        if count:
            memcpy(normals, self.normals, count * stride * sizeof(double))
            memcpy(lower, self.lower, count * sizeof(double))
        self.normals, self.lower, self.upper = normals, lower, lower + capacity
        self.ones, self.spare, self.capacity = lower + 2 * capacity, lower + 3 * capacity, capacity
        for i in range(capacity):
            self.ones[i], self.upper[i] = 1, 1 if i < n else INFINITY
        self.loop.rows, self.loop.lo, self.loop.hi = self.normals, self.lower, self.upper
        self.loop.scales = self.loop.weights = self.ones
        self.loop.count = capacity
        dq_active_set_attach(
            &self.loop, active_kernels(), n, self.arena.reals(DQ_ACTIVE_SET_REALS(n, capacity)),
            <dq_member *>self.arena.take((n + 1) * sizeof(dq_member)), <char *>self.arena.take(capacity))
        memset(self.loop.u0, 0, stride * sizeof(double))
        self.loop.count = count
        return 0

    cdef int prepare(self, Contest *contest, int most) except -1 nogil:
        """Room for so many functions."""
        contest.functions = self.arena.reals(most * (self.dimension + 2))
        contest.points = self.arena.reals(most * self.dimension)
        contest.labels, contest.order = self.arena.integers(most), self.arena.integers(most)
        return 0

    cdef int cut(self, const double *larger, const double *smaller) except -1 nogil:
        """Keep the part where one function is the larger, or tied. 0 if there is plainly none."""
        cdef int n = self.dimension, face = self.loop.count, i
        if face == self.capacity:
            self.reserve(2 * face)
        cdef double *normal = self.normals + face * padded(n)
        cdef double lead = larger[n] - smaller[n], reach = 0, length = 0
        for i in range(n):
            normal[i] = larger[i] - smaller[i]
            reach += fabs(normal[i])
            length += normal[i] * normal[i]
        if reach + fabs(lead) <= TIE * (larger[n + 1] + smaller[n + 1]):
            return 1
        if reach * (1 + OUTSIDE) < fabs(lead):
            return lead >= 0
        length = 1 / sqrt(length)
        for i in range(n):
            normal[i] *= length
        cdef int sign = self.outline.sign_of(normal, lead * length)
        if sign:
            return sign > 0
        self.lower[face] = -lead * length
        self.loop.count += 1
        return 1

    cdef bint find(self, const double *near, double *point) noexcept nogil:
        """The region's point nearest to `near`, unless it has none."""
        memcpy(self.loop.u0, near, self.dimension * sizeof(double))
        self.loop.held.size = 0
        dq_mark_members(&self.loop)
        dq_active_set_resume(&self.loop)
        if dq_active_set_run(&self.loop) == DQ_CONTRADICTED:
            return False
        memcpy(point, self.loop.u, self.dimension * sizeof(double))
        return True

    cdef bint find_ball(self, double radius, double *centre) except -1 nogil:
        """Move `centre` so that a ball around it lies within every cut, if one fits."""
        cdef int i
        for i in range(self.loop.count):
            self.spare[i] = self.lower[i] + (radius if i >= self.dimension else 0)
        self.loop.lo = self.spare
        cdef bint fits = self.find(centre, centre)
        self.loop.lo = self.lower
        return fits

    cdef void lead(self, Contest *contest, const double *inside) noexcept nogil:
        """The first winner is the largest function at a point of the region."""
        cdef int i
        for i in range(contest.count):
            contest.order[i] = i
        contest.winners = 0
        memcpy(contest.points, inside, self.dimension * sizeof(double))
        self.promote_best(contest)

    cdef int judge(self, Contest *contest, const double *inside) except -1 nogil:
        """Find the other winners.

        Each function is tried against the winners so far. Where it beats them all, the largest
        function there is a new winner; if it does so nowhere, it is out.
        """
        cdef int n = self.dimension, faces = self.loop.count
        cdef bint contends
        while contest.winners < contest.count:
            contends = (self.restrict(contest, contest.count - 1, False)
                        and self.find(inside, contest.points + contest.winners * n))
            self.loop.count = faces
            if contends:
                self.promote_best(contest)
            else:
                contest.count -= 1
        return 0

    cdef void promote_best(self, Contest *contest) noexcept nogil:
        """Of those still undecided, the largest at the next of the points is a winner."""
        cdef int n = self.dimension, first = contest.winners, best = first, i, j
        cdef const double *point = contest.points + first * n
        cdef const double *function
        cdef double value, largest = -INFINITY
        for i in range(first, contest.count):
            function = contest.functions + contest.order[i] * (n + 2)
            value = function[n]
            for j in range(n):
                value += function[j] * point[j]
            if value > largest:
                best, largest = i, value
        contest.order[first], contest.order[best] = contest.order[best], contest.order[first]
        contest.winners += 1

    cdef int restrict(self, const Contest *contest, int place, bint lasting) except -1 nogil:
        """Keep the part where the function at this place of the order is no less than any winner.

        A `lasting` cut, for the rest of a path, is worth making in the outline too.
        """
        cdef int width = self.dimension + 2, face, i
        cdef const double *function = contest.functions + contest.order[place] * width
        for i in range(contest.winners):
            face = self.loop.count
            if i != place and not self.cut(function, contest.functions + contest.order[i] * width):
                return 0
            if lasting and self.loop.count > face:
                self.outline.cut(self.normals + face * padded(self.dimension), -self.lower[face])
        return 1
