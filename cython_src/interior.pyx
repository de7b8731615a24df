"""The route for any convex QP: the proximal method of multipliers with interior Newton steps."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, isfinite
from libc.string cimport memcpy

from duquad._core.barrier cimport Barrier, make_barrier
from duquad._core.clib cimport dq_allowance, dq_proves_unbounded
from duquad._core.iterate cimport Iterate, make_iterate
from duquad._core.newton cimport NewtonSystem, plan_system
from duquad._core.polish cimport Polisher, make_polisher
from duquad._core.scaling cimport ScaledQp
from duquad._core.search cimport Route, Search

cdef double MOST_STEPS = 400
cdef double PATIENCE = 15
cdef double LONG_PATIENCE = 60
cdef double GAP_SHARE = 0.01
cdef double DIVERGING = 1e3
cdef double WARM_ROUNDS = 4
cdef double POLISH_ROUNDS = 1
cdef double EARLY = 0


cdef struct Progress:
    double shortfall, primal, dual, gap  # the least of each so far
    int idle                             # steps since one of them fell


cdef inline bint fell(double *least, double value) noexcept nogil:
    if not value < 0.9 * least[0]:
        return False
    least[0] = value
    return True


cdef class InteriorRoute(Route):
    cdef ScaledQp qp
    cdef NewtonSystem system
    cdef Iterate point
    cdef Barrier barrier
    cdef Polisher polisher
    cdef double *direction  # a step in the user's units: of z, then of the rows' multipliers
    cdef double *ray
    cdef bint has_ray

    cdef int run(self, Search search) except -1:
        if self.polisher is None and not self.prepare(search):
            return 0
        with nogil:
            self.has_ray = False
            if not self.qp.load(search.qp, True, search) or self.zero_row_is_infeasible(search):
                return 0
            if search.warm and self.polish_warm_start(search):
                return 0
            self.optimise(search)
            if not search.over() and (self.has_ray or not self.was_feasible):
                self.seek_feasibility(search)
        return 0

    cdef bint was_feasible

    cdef int prepare(self, Search search) except -1:
        """All that depends on H and A alone. False if time runs out."""
        self.qp = ScaledQp.__new__(ScaledQp)
        with nogil:
            self.qp.lay_out(search.qp)
        self.system = plan_system(search.kernels, self.qp, search)
        if self.system is None:
            return False
        self.direction, self.ray = self.qp.arena.reals(self.qp.size + self.qp.n), self.qp.arena.reals(self.qp.n)
        self.point = make_iterate(search.kernels, self.qp)
        self.barrier = make_barrier(self.system, self.point)
        self.polisher = make_polisher(self.system)
        return True

    cdef bint zero_row_is_infeasible(self, Search search) noexcept nogil:
        cdef const int *starts = self.qp.K.starts + self.qp.n
        cdef double *y = self.direction
        cdef double lo, hi
        cdef bint found = False
        cdef int i
        for i in range(search.qp.m):
            lo, hi, y[i] = search.qp.lo[i], search.qp.hi[i], 0
            if starts[i] == starts[i + 1]:
                y[i] = (-hi > dq_allowance(search.tolerance, hi)) - (lo > dq_allowance(search.tolerance, lo))
                found |= y[i] != 0
        return found and search.offer_infeasibility(y)

    cdef bint polish_warm_start(self, Search search) noexcept nogil:
        """True if that ends the run."""
        self.system.reset()
        self.polisher.guess_from_candidate(search)
        self.polisher.run(search, <int>WARM_ROUNDS)
        search.step(0)
        return search.over()

    cdef void optimise(self, Search search) noexcept nogil:
        cdef Progress progress = Progress(INFINITY, INFINITY, INFINITY, INFINITY, 0)
        self.point.softness, self.was_feasible = 0, False
        if not self.barrier.start(search):
            return
        cdef double first_x = self.point.x_norm + 1, first_z = self.point.z_norm + 1
        cdef double early = EARLY
        self.offer(search)
        for _ in range(<int>MOST_STEPS):
            if not self.advance(search):
                return
            if search.shortfall <= 1 or self.stalled(&progress, search):
                break
            if search.shortfall < early:
                early = 0
                self.polisher.guess_from_iterate(self.point, self.barrier.step.s, self.barrier.step.z)
                if self.polisher.run(search, 1):
                    return
            if self.point.z_norm > DIVERGING * first_z and self.proves_infeasible(search):
                return
            if self.point.x_norm > DIVERGING * first_x and self.finds_ray(search):
                return
        if self.point.sides:
            self.polisher.guess_from_iterate(self.point, self.barrier.step.s, self.barrier.step.z)
            self.polisher.run(search, <int>POLISH_ROUNDS)

    cdef void seek_feasibility(self, Search search) noexcept nogil:
        """Minimise the rows' squared violations: that gives a feasible point, or multipliers that prove there is none."""
        cdef Progress progress = Progress(INFINITY, INFINITY, INFINITY, INFINITY, 0)
        self.point.softness = 1
        if not self.qp.load(search.qp, False, search) or not self.barrier.start(search):
            return
        for _ in range(<int>MOST_STEPS):
            if not self.advance(search):
                return
            if search.verdict.primal_error <= 1:
                if self.has_ray:
                    search.offer_ray(self.ray)
                return
            if search.offer_infeasibility(search.y) or self.stalled(&progress, search):
                return

    cdef bint advance(self, Search search) noexcept nogil:
        """Take a step and offer the new point. False if a limit ends the run."""
        cdef double scale = search.verdict.gap_scale
        cdef double needed = max(dq_allowance(search.aim, scale), DBL_EPSILON * scale) * self.qp.cost_scale
        self.barrier.least_gap = 0 if self.point.softness else GAP_SHARE * needed
        if not self.barrier.advance(search):
            return False
        self.offer(search)
        return not search.step(0)

    cdef void offer(self, Search search) noexcept nogil:
        self.qp.to_user(self.point.u, self.point.w, search.z)
        search.offer()
        self.was_feasible |= search.verdict.primal_error <= 1

    cdef bint stalled(self, Progress *progress, Search search) noexcept nogil:
        """Whether more steps are unlikely to help."""
        if not isfinite(self.point.primal_norm + self.point.dual_norm + self.point.gap):
            return True
        cdef bint closed = self.point.gap * GAP_SHARE <= self.barrier.least_gap
        progress.idle += 1
        if fell(&progress.shortfall, search.shortfall):
            progress.idle = 0
        if not closed and (fell(&progress.primal, self.point.primal_norm) | fell(&progress.dual, self.point.dual_norm)
                           | fell(&progress.gap, self.point.gap)):
            progress.idle = 0
        return progress.idle >= (LONG_PATIENCE if not closed else 2 if search.best_error <= 1 else PATIENCE)

    cdef bint proves_infeasible(self, Search search) noexcept nogil:
        """The multipliers of an infeasible problem run off along a certificate."""
        self.qp.to_user(self.barrier.step.u, self.point.w, self.direction)
        return search.offer_infeasibility(self.direction + self.qp.n) or search.offer_infeasibility(search.y)

    cdef bint finds_ray(self, Search search) noexcept nogil:
        """The x of an unbounded problem runs off along a ray."""
        self.qp.to_user(self.barrier.step.u, self.point.w, self.direction)
        memcpy(self.ray, self.direction, self.qp.n * sizeof(double))
        self.has_ray = dq_proves_unbounded(search.kernels, search.qp, self.ray, self.direction)
        return self.has_ray
