cimport cython
from libc.math cimport sqrt

from duquad._core.border cimport Border
from duquad._core.clib cimport dq_kernels
from duquad._core.factorisation cimport Factorisation
from duquad._core.scaling cimport ScaledQp
from duquad._core.watch cimport Watch


# One number for each block of the optimality conditions.
cdef struct Blocks:
    double dual    # Hx + c + A'y + w = 0
    double primal  # the rows


@cython.final
cdef class NewtonSystem:
    cdef ScaledQp qp
    cdef const dq_kernels *kernels
    cdef Factorisation factors
    cdef Border border        # its `solve` uses the factors, without refinement
    cdef double *diagonal     # what the system adds to K; the caller fills it
    cdef double *regularised  # the diagonal that is factorised
    cdef Blocks shift         # the regularisation of each block
    cdef double balance
    # The last solve's residual over what was allowed, and its two causes before refinement.
    cdef double over_allowed, rounding
    cdef Blocks bias
    cdef double expected  # the error of the next solve, going by the last that was checked
    cdef double *residual
    cdef double *corrections
    cdef double *images

    cdef void reset(self, bint trusting) noexcept nogil
    cdef bint factorise(self, double balance, Watch watch) noexcept nogil
    cdef void solve(self, double *b, Blocks allowed, Watch watch) noexcept nogil
    cdef void solve_step(self, double *b, Blocks allowed, Watch watch) noexcept nogil
    cdef void refine(self, double *solution, Blocks allowed, Watch watch) noexcept nogil
    cdef void apply(self, const double *u, double *image, Blocks allowed) noexcept nogil
    cdef void blame(self, const double *solution, Blocks allowed) noexcept nogil
    cdef bint adapt(self) noexcept nogil


cdef NewtonSystem make_system(ScaledQp qp)


cdef inline double norm(const dq_kernels *kernels, int size, const double *x) noexcept nogil:
    return sqrt(kernels.dot(size, x, x))


cdef inline double rigid() noexcept nogil:
    """The diagonal entry that pins a node, but still lets its force be read off."""
    return 1e100
