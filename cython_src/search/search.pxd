cimport cython

from duquad._core.clib cimport dq_kernels, dq_qp, dq_simd, dq_tolerance, dq_verdict
from duquad._core.problem cimport Problem
from duquad._core.result cimport Result
from duquad._core.watch cimport Watch


cdef enum Proof:
    NO_PROOF, PROOF_INFEASIBLE, PROOF_UNBOUNDED


@cython.final
cdef class Search(Watch):
    # What a route reads.
    cdef Problem problem
    cdef const dq_qp *qp
    cdef const dq_kernels *kernels
    cdef dq_simd simd
    cdef dq_tolerance tolerance   # the user's
    cdef dq_tolerance aim         # the tolerance that routes work to: for the gap, tighter if the data are tiny
    cdef double smallness         # 1, or less if all that moves z from zero is tiny. Residuals scale with it
    cdef int threads
    cdef bint warm                # the candidate holds a starting point; else it is zero
    cdef bint resumed             # and that point is the running route's own last answer
    cdef bint last_resort         # no other route follows
    cdef bint recording           # `step` will judge the candidate for the history
    cdef long long iterations, max_iter

    # The candidate, which a route writes in the user's units. y follows z in memory, and w follows y.
    cdef double *z
    cdef double *y
    cdef double *w
    cdef dq_verdict verdict       # on the candidate last offered
    cdef double over_aim          # its worst residual, divided by what the aim allows it: 1 or less is done

    cdef Result result            # holds the best point so far
    cdef double best_over_tolerance, best_over_aim
    cdef double best_largest_residual  # breaks ties; infinite until there is a point
    cdef bint best_excused        # its rows pass only thanks to rounding
    cdef bint best_rounded        # it is solved, and only rounding keeps it from the plain tolerances
    cdef bint feasibility_known   # a point met the constraints unexcused, or a route has sought a disproof
    cdef bint improved            # the running route has found a better point
    cdef Proof proof
    cdef double *certificate
    cdef double *work
    cdef void *block
    cdef object method, on_step

    cdef int reserve(self, int n, int m) except -1
    cdef int begin(self, Problem problem) except -1
    cdef void choose_aim(self) noexcept nogil
    cdef double compare_with_aim(self) noexcept nogil
    cdef void forget_best(self) noexcept nogil
    cdef dq_verdict judge(self) noexcept nogil
    cdef bint offer(self) noexcept nogil
    cdef bint offer_infeasibility(self, const double *y, bint narrow=*) noexcept nogil
    cdef bint offer_ray(self, const double *d) noexcept nogil
    cdef void check_limits(self) noexcept nogil
    cdef bint step(self, double work) noexcept nogil
    cdef void record(self) noexcept
    cdef bint in_doubt(self) noexcept nogil
    cdef bint halted(self) noexcept nogil
    cdef bint over(self) noexcept nogil
    cdef Result finish(self)


cdef class Route:
    cdef int run(self, Search search) except -1
