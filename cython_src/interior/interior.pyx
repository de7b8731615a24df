"""The route for any convex QP: the proximal method of multipliers with interior Newton steps.

This file decides what to try and when to stop; docs/interior.md names the parts that it uses.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, isfinite

from duquad._core.barrier cimport Barrier, make_barrier
from duquad._core.clib cimport dq_allowance, dq_tolerance
from duquad._core.iterate cimport Iterate, make_iterate
from duquad._core.newton cimport NewtonSystem, make_system
from duquad._core.polish cimport Polisher, make_polisher
from duquad._core.problem cimport Problem
from duquad._core.prover cimport Prover, make_prover
from duquad._core.scaling cimport ScaledQp, make_scaled_qp
from duquad._core.search cimport Route, Search

# The slowest of the Maros-Meszaros problems that can be solved takes less than half of this.
cdef int MOST_STEPS = 300
# Steps without progress that end an attempt: while the gap is still open, once only rounding is
# left, and once the tolerance is met and only the tighter aim is not.
cdef int PATIENCE_OPEN = 40
cdef int PATIENCE_CLOSED = 8
cdef int PATIENCE_SOLVED = 2
# s'lam is not driven below this share of the gap's tolerance, since the factors worsen as it falls.
cdef double GAP_SHARE = 0.01
# Once x or the multipliers have grown by this factor, each step is tried as a certificate.
cdef double DIVERGING = 1e3
# Within this factor of the aim, one polish saves more steps on average than its failures cost.
cdef double NEAR = 1e4
# A step that leaves less than this share of s'lam is going well.
cdef double FAST = 0.7
# The last attempt moves the limits outwards by this share of their tolerance, and adds these terms,
# in scaled units, against x and the multipliers. They leave residuals far below the usual tolerances.
cdef double WIDENING = 0.01
cdef double TETHER = 1e-12
cdef double SOFTNESS = 1e-11
# Factorisations for a polish at the start, and for one at the end.
cdef int WARM_ROUNDS = 4
cdef int FINAL_ROUNDS = 6
# The rounding of a long sum, in units of its last place.
cdef double SUMMING = 100
# The search for a proof spends one factorisation in this many on purifying its multipliers.
cdef int PURIFYING = 5


cdef struct Lows:
    double over_aim, primal, dual, gap  # the least of each so far
    int idle                             # steps since one of them fell


cdef inline bint fell(double *least, double value) noexcept nogil:
    if not value < 0.9 * least[0]:
        return False
    least[0] = value
    return True


@cython.final
cdef class InteriorRoute(Route):
    cdef Problem problem  # whose H and A are in use; None until they are
    cdef ScaledQp qp
    cdef NewtonSystem system
    cdef Iterate point
    cdef Barrier barrier
    cdef Polisher polisher
    cdef Prover prover

    cdef int run(self, Search search) except -1:
        if not self.prepare(search):
            return 0
        with nogil:
            self.prover.has_ray = False
            if not self.load(search, True) or self.prover.zero_row_is_infeasible(search):
                return 0
            if not search.over() and (search.warm or self.point.sides == 0):
                self.system.reset(False)
                self.polisher.guess_from_candidate(search)
                if self.point.sides == 0 or self.polisher.settle(search):
                    self.polisher.run(search, WARM_ROUNDS)
            if not search.over():
                self.optimise(search, False)
            if not self.prover.has_ray and is_down_to_rounding(search):
                return 0
            if not search.halted() and (self.prover.has_ray and not search.over() or not search.feasibility_known):
                self.seek_feasibility(search, False)
            if not search.over() and self.deserves_another_attempt(search) and self.load(search, True):
                self.optimise(search, True)
            if (not search.halted() and search.best_over_tolerance > 1
                    and search.result.primal_residual > search.tolerance.absolute):
                self.seek_feasibility(search, True)
            if not search.over() and self.deserves_another_attempt(search):
                self.optimise_eased(search)
        return 0

    cdef int prepare(self, Search search) except -1:
        """All that depends on H and A alone, unless it is done already. False if time runs out."""
        cdef Problem last = self.problem
        if last is not None and last.hessian is search.problem.hessian and last.rows is search.problem.rows:
            return True
        self.problem = None
        if last is not None and self.qp.fits(search.qp):
            with nogil:
                self.qp.take_matrices(search.qp, search)
        else:
            self.build(search)
        if not search.stopped:
            self.problem = search.problem
        return not search.stopped

    cdef int build(self, Search search) except -1:
        self.qp = make_scaled_qp(search.kernels, search.qp, search)
        if self.qp is None:
            return 0
        self.system = make_system(self.qp)
        self.point = make_iterate(self.qp)
        self.barrier = make_barrier(self.system, self.point)
        self.polisher = make_polisher(self.system)
        self.prover = make_prover(self.barrier)
        return 0

    cdef bint load(self, Search search, bint with_cost) noexcept nogil:
        """Without its cost, the problem is to minimise the rows' squared violations."""
        if not self.qp.load(search.qp, with_cost, search.smallness, search):
            return False
        self.point.list_limits()
        self.point.softness, self.point.tether = not with_cost, 0
        return True

    cdef void optimise(self, Search search, bint cautious) noexcept nogil:
        cdef Lows progress = Lows(over_aim=INFINITY, primal=INFINITY, dual=INFINITY, gap=INFINITY, idle=0)
        if not self.barrier.start(cautious, search):
            return
        cdef double far_x = DIVERGING * (self.point.x_norm + 1), far_lam = DIVERGING * (self.point.lam_norm + 1)
        cdef bint polished = False
        self.offer(search)
        for _ in range(MOST_STEPS):
            self.barrier.least_gap = GAP_SHARE * gap_needed(search) * self.qp.cost_scale
            if not self.barrier.advance(search):
                self.offer(search)
                return
            if self.is_on_its_way(&progress, search) and self.point.x_norm < far_x and self.point.lam_norm < far_lam:
                if search.recording:
                    self.qp.to_user(self.point.u, self.point.w, search.z)
                if search.step(10.0 * self.qp.entries):
                    self.offer(search)
                    return
                continue
            if not self.report(search):
                return
            if search.over_aim <= 1 or search.best_rounded and progress.idle or self.stalled(&progress, search):
                break
            if (progress.idle or self.point.lam_norm > far_lam) and self.prover.proves_infeasible(search):
                return
            if (progress.idle or self.point.x_norm > far_x) and self.prover.finds_ray(search):
                return
            if not polished and (search.over_aim < NEAR or search.smallness < 1 and search.verdict.over_tolerance <= 1):
                polished = True
                if self.polish(search, 1):
                    return
        self.polish(search, FINAL_ROUNDS)

    cdef void optimise_eased(self, Search search) noexcept nogil:
        """Where x or the multipliers are not unique they may drift far off. A nearby problem holds them."""
        cdef dq_tolerance margin = dq_tolerance(absolute=WIDENING * search.tolerance.absolute,
                                                relative=WIDENING * search.tolerance.relative)
        if self.load(search, True):
            self.qp.widen_limits(search.qp, margin)
            self.point.list_limits()
            self.point.tether, self.point.softness = TETHER, SOFTNESS
            self.optimise(search, False)

    cdef void seek_feasibility(self, Search search, bint narrow) noexcept nogil:
        """The least violations are zero, or else they are multipliers that prove infeasibility.

        A `narrow` search goes on past the tolerance: limits that miss each other by less than that
        can still be why no solution was found.
        """
        cdef Lows progress = Lows(over_aim=INFINITY, primal=INFINITY, dual=INFINITY, gap=INFINITY, idle=0)
        cdef bint feasible
        cdef int step
        if not self.load(search, False) or not self.barrier.start(False, search):
            return
        self.barrier.least_gap = DBL_EPSILON * DBL_EPSILON  # the gap is in squared violations
        for step in range(1, MOST_STEPS):
            if not (self.barrier.advance(search) and self.report(search)):
                return
            if search.offer_infeasibility(search.y, narrow):
                return
            if step % PURIFYING == 0 and self.prover.purified_proves_infeasible(search, narrow):
                return
            feasible = search.verdict.primal == 0 if narrow else search.verdict.primal_over_tolerance <= 1
            if feasible and not search.verdict.excused or self.stalled(&progress, search):
                break
        search.feasibility_known = True
        if self.prover.has_ray:
            search.offer_ray(self.prover.ray)

    cdef bint deserves_another_attempt(self, Search search) noexcept nogil:
        """Not if there is no solution, or if only the cost's own rounding stands in the way."""
        cdef double cost = abs(search.result.fopt - search.problem.constant)
        cdef bint rounded = (dq_allowance(search.tolerance, cost) < DBL_EPSILON * cost
                             and search.result.duality_gap < NEAR * DBL_EPSILON * cost)
        return search.best_over_tolerance > 1 and not self.prover.has_ray and not rounded

    cdef bint is_on_its_way(self, Lows *progress, Search search) noexcept nogil:
        """Whether the gap is falling fast but still far too wide. Judging such a point is a waste."""
        cdef double cost = (abs(search.kernels.dot(self.qp.n, self.point.u, self.qp.c))
                            + abs(search.kernels.dot(self.qp.n, self.point.u, self.point.product)))
        cdef double near = NEAR * dq_allowance(search.tolerance, cost / self.qp.cost_scale) * self.qp.cost_scale
        if progress.idle or not near < self.point.gap < FAST * progress.gap:
            return False
        fell(&progress.primal, self.point.primal_norm)
        fell(&progress.dual, self.point.dual_norm)
        return fell(&progress.gap, self.point.gap)

    cdef bint report(self, Search search) noexcept nogil:
        """Offer the point, and count its step. False if a limit ends the run."""
        self.offer(search)
        return not search.step(10.0 * self.qp.entries)

    cdef void offer(self, Search search) noexcept nogil:
        self.qp.to_user(self.point.u, self.point.w, search.z)
        search.offer()

    cdef bint polish(self, Search search, int rounds) noexcept nogil:
        """True if that ends the run."""
        self.polisher.guess_from_iterate(self.point, self.barrier.step.s, self.barrier.step.lam)
        self.polisher.run(search, rounds)
        return search.over()

    cdef bint stalled(self, Lows *progress, Search search) noexcept nogil:
        """Whether more steps are unlikely to help."""
        cdef double primal = self.point.primal_norm, dual = self.point.dual_norm, gap = self.point.gap
        cdef bint closed = gap * GAP_SHARE <= self.barrier.least_gap
        cdef bint gained = fell(&progress.over_aim, search.over_aim)
        if not closed:
            gained |= fell(&progress.primal, primal) | fell(&progress.dual, dual) | fell(&progress.gap, gap)
        progress.idle = 0 if gained else progress.idle + 1
        cdef int patience = (PATIENCE_OPEN if not closed
                             else PATIENCE_CLOSED if search.best_over_tolerance > 1 else PATIENCE_SOLVED)
        return progress.idle >= patience or not isfinite(primal + dual + gap)


cdef bint is_down_to_rounding(Search search) noexcept nogil:
    """Whether the tolerance asks more digits of some equality than a double has, and the best point
    is about as good as they allow. No other attempt could then do better."""
    cdef double side = 0
    cdef int i
    if search.best_over_tolerance <= 1:
        return False
    for i in range(search.qp.m):
        if search.qp.lo[i] == search.qp.hi[i]:
            side = max(side, abs(search.qp.hi[i]))
    return (dq_allowance(search.tolerance, side) < DBL_EPSILON * side
            and search.result.primal_residual < SUMMING * DBL_EPSILON * side
            and search.result.duality_gap < NEAR * DBL_EPSILON * abs(search.result.fopt - search.problem.constant))


cdef inline double gap_needed(Search search) noexcept nogil:
    """The relative tolerance is left out: the residuals may need a gap far smaller than it allows."""
    return max(search.aim.absolute, DBL_EPSILON * max(search.verdict.gap_scale, DBL_EPSILON))
