"""One solve, as the routes share it: they propose, and only the Search decides."""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.limits cimport LLONG_MAX
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from duquad._core.clib cimport dq_optimality_over, dq_proves_infeasible, dq_proves_unbounded
from duquad._core.judge cimport entrywise_dual_over, judge_point, judging_work
from duquad._core.kernels cimport active_kernels, active_level
from duquad._core.memory cimport allocate, padded, take
from duquad._core.result cimport copied

from duquad.status import Status, Step

cdef object SOLVED = Status.SOLVED
# Data below this size count as tiny. A regulator at rest goes on shrinking them, so there is a floor.
cdef double TINY = 1e-3
cdef double LEAST_SMALLNESS = 1e-30


cdef class Route:
    """One way to look for the answer. It is made without arguments and serves one H and one A,
    so it may keep what it derives from them; the vectors may differ from run to run."""

    cdef int run(self, Search search) except -1:
        """Offer candidates and certificates until `search.over()`, or return early on a stall."""
        raise NotImplementedError


@cython.final
cdef class Search(Watch):
    def __cinit__(self):
        self.kernels, self.simd = active_kernels(), active_level()
        self.max_iter, self.threads = LLONG_MAX, 1

    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef int reserve(self, int n, int m) except -1:
        cdef size_t size = 2 * <size_t>n + m
        cdef double *cursor = allocate(&self.block, 2 * padded(size) + padded(judging_work(n, m)))
        self.z = take(&cursor, size)
        self.y, self.w = self.z + n, self.z + n + m
        self.work = take(&cursor, judging_work(n, m))
        self.certificate = take(&cursor, size)
        return 0

    cdef int begin(self, Problem problem) except -1:
        self.problem, self.qp = problem, &problem.qp
        self.result = Result.__new__(Result)
        self.result.reserve(self.qp.n, self.qp.m)
        self.iterations, self.proof, self.feasibility_known = 0, NO_PROOF, False
        self.forget_best()
        self.choose_aim()
        return 0

    cdef void choose_aim(self) noexcept nogil:
        """Any point passes an absolute tolerance once the data are small enough. So that the units
        do not decide z, the routes then aim at residuals that are smaller in proportion."""
        cdef double slope = self.kernels.max_abs(self.qp.n, self.qp.c)
        cdef double cost_size = min(max(self.problem.hessian.largest, slope), 1) or 1
        cdef double push = slope / cost_size
        cdef int k = 0
        while push < TINY and k < self.qp.m + self.qp.n:
            push = max(push, self.qp.lo[k], -self.qp.hi[k])
            k += 1
        # It sets in gradually, and is the size of the data themselves from TINY squared down.
        self.smallness = max(push, (push / TINY) * (push / TINY), LEAST_SMALLNESS) if 0 < push < TINY else 1
        self.aim = self.tolerance
        self.aim.absolute *= cost_size * self.smallness * self.smallness
        if self.aim.absolute < self.tolerance.absolute:
            self.aim.relative += self.tolerance.absolute  # small entries can still sum to a large cost

    cdef double compare_with_aim(self) noexcept nogil:
        """The candidate's worst residual over the aim. The gap is a product of two small things."""
        cdef dq_verdict scaled = self.verdict
        scaled.dual *= self.smallness
        scaled.dual_scale *= self.smallness
        cdef double worst = dq_optimality_over(&scaled, self.aim)
        if self.smallness < 1:
            worst = max(worst, scaled.primal / (self.tolerance.absolute * self.smallness))
        return worst

    cdef void forget_best(self) noexcept nogil:
        self.best_over_tolerance = self.best_over_aim = self.best_largest_residual = INFINITY
        self.best_excused = self.best_rounded = False

    cdef inline dq_verdict judge(self) noexcept nogil:
        return judge_point(self.kernels, self.problem, self.tolerance, self.z, self.work)

    cdef bint offer(self) noexcept nogil:
        """Judge the candidate and keep it if it is the best so far. True if it meets the aim."""
        self.verdict = self.judge()
        self.feasibility_known |= self.verdict.primal_over_tolerance <= 1 and not self.verdict.excused
        cdef double plain = dq_optimality_over(&self.verdict, self.tolerance)
        self.over_aim = max(self.verdict.over_tolerance, plain)
        if self.aim.absolute < self.tolerance.absolute:
            self.over_aim = max(self.over_aim, self.compare_with_aim())
        if self.over_aim <= 1:
            self.over_aim = max(self.over_aim, entrywise_dual_over(
                self.kernels, self.qp, self.tolerance, &self.verdict, self.z, self.work))
        cdef double residual = max(self.verdict.primal, self.verdict.dual, self.verdict.gap)
        cdef bint better = self.verdict.over_tolerance <= 1
        if better == (self.best_over_tolerance <= 1):  # a tolerance of zero makes every ratio infinite
            better = self.over_aim < self.best_over_aim or (
                self.over_aim == self.best_over_aim and residual <= self.best_largest_residual)
        if better:
            self.best_over_tolerance, self.best_over_aim = self.verdict.over_tolerance, self.over_aim
            self.best_largest_residual = residual
            self.best_excused, self.best_rounded = self.verdict.excused, self.verdict.over_tolerance <= 1 < plain
            self.improved = True
            memcpy(self.result.point, self.z, (2 * <size_t>self.qp.n + self.qp.m) * sizeof(double))
            self.result.note(&self.verdict, self.problem.constant)
        return self.over_aim <= 1

    cdef bint offer_infeasibility(self, const double *y, bint narrow=False) noexcept nogil:
        """True if the row multipliers y prove that no point is feasible, even within the tolerance.
        A `narrow` proof need only hold for the limits as they stand."""
        memcpy(self.certificate, y, self.qp.m * sizeof(double))
        if dq_proves_infeasible(self.kernels, self.qp, dq_tolerance(absolute=0, relative=0) if narrow else self.tolerance,
                                self.certificate, self.certificate + self.qp.m, self.work):
            self.proof = PROOF_INFEASIBLE
        return self.proof == PROOF_INFEASIBLE

    cdef bint offer_ray(self, const double *d) noexcept nogil:
        """True if the candidate is feasible and the cost falls without end from it along d."""
        memcpy(self.certificate, d, self.qp.n * sizeof(double))
        if not dq_proves_unbounded(self.kernels, self.qp, self.certificate, self.work):
            return False
        cdef dq_verdict origin = self.judge()
        if origin.primal_over_tolerance > 1 or origin.excused and not self.feasibility_known:
            return False
        self.forget_best()  # the ray's origin is the point to return
        self.offer()
        self.proof = PROOF_UNBOUNDED
        return True

    cdef void check_limits(self) noexcept nogil:
        """A lower limit above its upper is its own proof. The certificate marks it with a 1."""
        cdef int count = self.qp.m + self.qp.n, k = 0
        if self.kernels.violation(count, self.qp.hi, self.qp.lo, self.qp.hi) > 0:
            while self.qp.lo[k] <= self.qp.hi[k]:
                k += 1
            memset(self.certificate, 0, count * sizeof(double))
            self.certificate[k], self.proof = 1, PROOF_INFEASIBLE

    cdef bint step(self, double work) noexcept nogil:
        """Count an iteration of `work` multiply-adds. True if a limit ends the run.

        While `recording`, write the iterate to the candidate first. Recording keeps nothing, so it
        cannot change the answer: offer the candidate before returning at a limit.
        """
        self.iterations += 1
        if self.recording and not self.stopped:
            with gil:
                self.record()
        return self.spend(work) or self.iterations >= self.max_iter

    cdef void record(self) noexcept:
        cdef dq_verdict verdict = self.judge()
        try:
            self.on_step(Step(self.iterations, self.method, verdict.cost + self.problem.constant,
                              verdict.primal, verdict.dual, verdict.gap))
        except BaseException as error:
            self.hold(error)

    cdef bint in_doubt(self) noexcept nogil:
        """Whether the best point passes by an excuse that rows in contradiction would also have."""
        return self.best_over_tolerance <= 1 and self.best_excused and not self.feasibility_known

    cdef bint halted(self) noexcept nogil:
        return self.proof != NO_PROOF or self.stopped or self.iterations >= self.max_iter

    cdef bint over(self) noexcept nogil:
        return self.best_over_aim <= 1 or self.halted()

    cdef Result finish(self):
        """The Result, with the only status that the evidence allows."""
        cdef Result result = self.result
        cdef int n = self.qp.n, m = self.qp.m
        result.iterations = self.iterations
        if self.proof != NO_PROOF:
            result.status = Status.INFEASIBLE if self.proof == PROOF_INFEASIBLE else Status.UNBOUNDED
            certificate = copied(self.certificate, m + n if self.proof == PROOF_INFEASIBLE else n)
            result.certificate = certificate / abs(certificate).max()
        elif self.best_over_tolerance <= 1 and not self.in_doubt():
            result.status = SOLVED
        elif self.iterations >= self.max_iter:
            result.status = Status.MAX_ITER
        else:
            result.status = Status.TIME_LIMIT if self.stopped else Status.INACCURATE
        return result
