"""Whether H is positive semidefinite, found without its eigenvalues."""

import warnings

from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport fabs, sqrt

from duquad._core.arena cimport Arena
from duquad._core.blas cimport dq_panel, dq_pivoting, panel_kernels
from duquad._core.clib cimport dq_matrix, dq_row, dq_row_of
from duquad._core.factorisation cimport Factorisation, Saddle, diagonal_entry
from duquad._core.factorisers cimport plan_factorisation
from duquad._core.low_rank cimport Root, find_root

from duquad.errors import DuquadWarning, NonConvexError

# Negative eigenvalues, as shares of a largest absolute row sum. The first is what products in double
# precision leave, the second what data printed to five digits can have.
cdef double ROUNDING = 1e-13
cdef double SLIGHT = 3e-5
# A row that should be zero may be the rounding of the others, but nothing above this passes as that.
cdef double STRAY = 1e-9
# Up to this order a dense H is factorised sooner than its structure is found.
cdef int SMALL = 96


cpdef check_convexity(Problem problem, Watch watch=None):
    """Raise NonConvexError if H is clearly not convex, and warn if it is slightly not.

    Nothing is decided if the watch runs out first.
    """
    cdef double norm
    if watch is None:
        watch = Watch()
    cdef Convexity found = grade(&problem.qp.H, watch, &norm)
    watch.raise_pending()
    if found == NOT_CONVEX:
        raise NonConvexError(
            f"H is not convex: it has an eigenvalue below {-SLIGHT * norm:.2g}, at a norm of "
            f"{norm:.2g}; expected a positive semidefinite matrix")
    if found == NEARLY_CONVEX:
        warnings.warn(
            f"H is slightly non-convex: it has a negative eigenvalue, above {-SLIGHT * norm:.2g} at a "
            f"norm of {norm:.2g}, that rounding does not explain. The answer will meet the optimality "
            "conditions, but may not be the global minimum", DuquadWarning)


def is_convex(Problem problem):
    """Whether rounding explains any negative curvature of H."""
    cdef double norm
    cdef Watch watch = Watch()
    cdef Convexity found = grade(&problem.qp.H, watch, &norm)
    watch.raise_pending()
    return found == CONVEX


cdef enum Convexity:
    CONVEX, NEARLY_CONVEX, NOT_CONVEX, UNDECIDED


cdef Convexity grade(const dq_matrix *H, Watch watch, double *norm) except *:
    """Rounding is measured against each variable's own curvature, so that large units for one
    variable cannot hide negative curvature in another."""
    if is_dominant(H, norm):
        return CONVEX
    cdef double stray = max(min(8 * DBL_EPSILON * norm[0], STRAY), DBL_MIN)
    cdef ShiftedFactors factors = ShiftedFactors()
    cdef double share = ROUNDING * factors.scale_to_unit_diagonal(H, stray)
    if factors.is_square(share, watch):
        return CONVEX
    if not factors.plan(watch):
        return UNDECIDED
    if not factors.is_indefinite(share, stray, watch):
        return UNDECIDED if watch.stopped else CONVEX
    if factors.is_indefinite(0, SLIGHT * norm[0], watch):
        return NOT_CONVEX
    return UNDECIDED if watch.stopped else NEARLY_CONVEX


cdef bint is_dominant(const dq_matrix *H, double *norm) noexcept nogil:
    """Whether each diagonal entry outweighs the rest of its row. `norm` is the largest row sum."""
    cdef double total
    cdef bint dominant = True
    cdef int i
    norm[0] = 0
    for i in range(H.rows):
        total = absolute_sum(dq_row_of(H, i).values, dq_row_of(H, i).count)
        norm[0] = max(norm[0], total)
        dominant &= total <= (2 + ROUNDING) * diagonal_entry(H, i)
    return dominant


cdef inline double absolute_sum(const double *values, Py_ssize_t count) noexcept nogil:
    """In parts, whose additions need not wait for each other."""
    cdef double[8] parts = [0, 0, 0, 0, 0, 0, 0, 0]
    cdef double total = 0
    cdef Py_ssize_t j, k
    for k in range(count // 8):
        for j in range(8):
            parts[j] += fabs(values[8 * k + j])
    for k in range(count - count % 8, count):
        total += fabs(values[k])
    for j in range(8):
        total += parts[j]
    return total


cdef class ShiftedFactors:
    """H plus a diagonal is positive definite exactly when all its pivots are positive."""

    cdef Arena arena
    cdef Saddle K  # H, scaled
    cdef Factorisation factors
    cdef double *diagonal
    cdef double *work
    cdef double *panel  # room for all of a small dense H, which then needs no `factors`

    cdef double scale_to_unit_diagonal(self, const dq_matrix *H, double stray) except -1:
        """Returns the largest row sum, counting no entry above 1, which a convex H then cannot have."""
        cdef int i, k, n = H.rows
        self.arena = Arena()
        self.diagonal, self.work = self.arena.reals(n), self.arena.reals(n)
        cdef double *scale = self.arena.reals(n)
        cdef double *work = self.work
        cdef double own, norm = 0
        cdef dq_row row
        for i in range(n):
            self.diagonal[i] = diagonal_entry(H, i)
            scale[i] = 1 / sqrt(fabs(self.diagonal[i]) + stray)
        for i in range(n):
            row, own = dq_row_of(H, i), scale[i]
            if row.columns:
                for k in range(row.count):
                    work[k] = min(fabs(row.values[k]) * own * scale[row.columns[k]], 1)
            else:
                for k in range(row.count):
                    work[k] = min(fabs(row.values[k]) * own * scale[k], 1)
            norm = max(norm, absolute_sum(work, row.count))
        self.K = Saddle(n=n, size=n, H=H[0], weight=1, scale=scale,
                        A=dq_matrix(rows=0, cols=n, values=NULL, stride=0, starts=NULL, columns=NULL))
        return norm

    cdef int is_square(self, double share, Watch watch) except -1:
        """Whether H is within `share` of F'F for a few rows F. That takes n^2 r steps to find, not n^3."""
        cdef Root root = find_root(&self.K.H, 0, watch)
        if root is None:
            return False
        with nogil:
            return root.distance_to(&self.K.H, self.K.scale, watch) <= share

    cdef int plan(self, Watch watch) except -1:
        if self.K.H.starts == NULL and self.K.n <= SMALL:
            self.panel = self.arena.reals(self.K.n * self.K.H.stride)
            return True
        self.factors = plan_factorisation(&self.K, watch)
        if self.factors is None:
            return False
        with nogil:
            return self.factors.load(&self.K, watch)

    cdef int is_indefinite(self, double share, double shift, Watch watch) except -1:
        """Whether H is, once each diagonal entry has grown by `share` of itself and by `shift`."""
        cdef int i
        for i in range(self.K.n):
            self.work[i] = self.K.scale[i] * (self.diagonal[i] * (1 + share) + shift) * self.K.scale[i]
            if self.work[i] <= 0:
                return True
        if self.panel:
            return self.panel_is_indefinite()
        with nogil:
            return self.factors.factorise(self.work, watch) and self.factors.pivoting.mended > 0

    cdef int panel_is_indefinite(self) except -1:
        cdef const double *scale = self.K.scale
        cdef Py_ssize_t i, j, n = self.K.n, stride = self.K.H.stride
        cdef double *terms = self.arena.reals(n)
        cdef dq_pivoting rule = dq_pivoting(noise=0, mended=0)
        cdef dq_panel panel = dq_panel(width=n, length=n, values=self.panel, stride=stride, inverse=self.arena.reals(n))
        for i in range(n):
            for j in range(n):
                self.panel[i * stride + j] = scale[i] * self.K.H.values[i * stride + j] * scale[j]
            self.panel[i * stride + i] = terms[i] = 0
        panel_kernels().factorise(&panel, self.work, terms, &rule)
        return rule.mended > 0
