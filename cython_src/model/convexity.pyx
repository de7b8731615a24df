"""Whether H is positive semidefinite, found without its eigenvalues."""

import warnings

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, sqrt

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_column, dq_entries, dq_matrix, dq_row, dq_row_of
from duquad._core.kernels cimport active_kernels
from duquad._core.ldl cimport Ldl, plan_ldl

from duquad.errors import DuquadWarning, NonConvexError

# Negative eigenvalues, as shares of a largest absolute row sum. The first is what products in double
# precision leave, the second what data printed to five digits can have.
cdef double ROUNDING = 1e-13
cdef double SLIGHT = 3e-5
# A row that should be zero may be the rounding of the others, but nothing above this passes as that.
cdef double STRAY = 1e-9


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
    cdef ShiftedFactors factors = ShiftedFactors()
    if not factors.plan(H, watch):
        return UNDECIDED
    if not factors.is_indefinite(ROUNDING * factors.unit_norm(), min(8 * DBL_EPSILON * norm[0], STRAY), watch):
        return UNDECIDED if watch.stopped else CONVEX
    if factors.is_indefinite(0, SLIGHT * norm[0], watch):
        return NOT_CONVEX
    return UNDECIDED if watch.stopped else NEARLY_CONVEX


cdef bint is_dominant(const dq_matrix *H, double *norm) noexcept nogil:
    """Whether each diagonal entry outweighs the rest of its row. `norm` is the largest row sum."""
    cdef double total, diagonal
    cdef bint dominant = True
    cdef dq_row row
    cdef int i, k
    norm[0] = 0
    for i in range(H.rows):
        row, total, diagonal = dq_row_of(H, i), 0, 0
        for k in range(row.count):
            total += fabs(row.values[k])
            if dq_column(row, k) == i:
                diagonal = row.values[k]
        norm[0] = max(norm[0], total)
        dominant &= total <= (2 + ROUNDING) * diagonal
    return dominant


cdef class ShiftedFactors:
    """H plus a diagonal is positive definite exactly when all its pivots are positive."""

    cdef Arena arena
    cdef dq_matrix H  # the rows and columns that are not all zero
    cdef double *diagonal
    cdef double *shifted
    cdef Ldl ldl

    cdef int plan(self, const dq_matrix *H, Watch watch) except -1:
        self.arena = Arena()
        with nogil:
            self.copy_nonzeros(H)
        self.ldl = plan_ldl(active_kernels(), &self.H, watch)
        return self.ldl is not None

    cdef int copy_nonzeros(self, const dq_matrix *H) except -1 nogil:
        cdef int *renamed = self.arena.integers(H.rows)
        cdef int *starts = self.arena.filled(H.rows + 1, 0)
        cdef int *columns = self.arena.integers(dq_entries(H))
        cdef double *values = self.arena.reals(dq_entries(H))
        cdef int i, k, size = 0, end = 0
        cdef dq_row row
        self.diagonal, self.shifted = self.arena.reals(H.rows), self.arena.reals(H.rows)
        for i in range(H.rows):
            row, self.diagonal[size], renamed[i] = dq_row_of(H, i), 0, size
            for k in range(row.count):
                if row.values[k] != 0:
                    columns[end], values[end] = dq_column(row, k), row.values[k]
                    if columns[end] == i:
                        self.diagonal[size] = row.values[k]
                    end += 1
            if end > starts[size]:
                size += 1
                starts[size] = end
        for k in range(end):
            columns[k] = renamed[columns[k]]
        self.H = dq_matrix(rows=size, cols=size, values=values, stride=0, starts=starts, columns=columns)
        return 0

    cdef double unit_norm(self) noexcept:
        """The largest row sum of H scaled to a unit diagonal, where no entry of a convex H exceeds 1."""
        cdef double total, norm = 0
        cdef double *unit = self.shifted
        cdef int i, k
        for i in range(self.H.rows):
            unit[i] = 1 / sqrt(self.diagonal[i]) if self.diagonal[i] > 0 else 0
        for i in range(self.H.rows):
            total = 0
            for k in range(self.H.starts[i], self.H.starts[i + 1]):
                total += min(fabs(self.H.values[k]) * unit[i] * unit[self.H.columns[k]], 1)
            norm = max(norm, total)
        return norm

    cdef int is_indefinite(self, double share, double shift, Watch watch) except -1:
        """Whether H is, once each diagonal entry has grown by `share` of itself and by `shift`."""
        cdef bint finished
        cdef int i
        for i in range(self.H.rows):
            self.shifted[i] = self.diagonal[i] * (1 + share) + shift
            if self.shifted[i] <= 0:
                return True
        with nogil:
            finished = self.ldl.factorise(&self.H, self.shifted, watch)
        return finished and self.ldl.factors.wrong_pivots > 0
