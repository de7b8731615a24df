"""Whether H is positive semidefinite, found without its eigenvalues."""

import warnings

from libc.math cimport fabs

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_column, dq_entries, dq_matrix, dq_row, dq_row_of
from duquad._core.kernels cimport active_kernels
from duquad._core.ldl cimport Ldl, plan_ldl

from duquad.errors import DuquadWarning, NonConvexError

# Negative eigenvalues, as shares of H's largest absolute row sum. The first is what a long
# computation in double precision leaves, the second what data printed to five digits can have.
cdef double ROUNDING = 1e-10
cdef double SLIGHT = 3e-5


cpdef check_convexity(Problem problem, Watch watch=None):
    """Raise NonConvexError if H is clearly not convex, and warn if it is slightly not.

    Nothing is decided if the watch runs out first.
    """
    cdef const dq_matrix *H = &problem.qp.H
    cdef double norm, lowest_bound = gershgorin(H, &norm)
    if lowest_bound >= -ROUNDING * norm:
        return
    if watch is None:
        watch = Watch()
    cdef ShiftedFactors factors = ShiftedFactors()
    if not factors.plan(H, watch) or not factors.is_indefinite(ROUNDING * norm, watch):
        return watch.raise_pending() or None
    if factors.is_indefinite(SLIGHT * norm, watch):
        raise NonConvexError(
            f"H is not convex: it has an eigenvalue below {-SLIGHT * norm:.2g}, at a norm of "
            f"{norm:.2g}; expected a positive semidefinite matrix")
    watch.raise_pending()
    if not watch.stopped:
        warnings.warn(
            f"H is slightly non-convex: it has an eigenvalue between {-SLIGHT * norm:.2g} and "
            f"{-ROUNDING * norm:.2g}, at a norm of {norm:.2g}. The answer will meet the optimality "
            "conditions, but may not be the global minimum", DuquadWarning)


cdef double gershgorin(const dq_matrix *H, double *norm) noexcept nogil:
    """A lower bound on the eigenvalues, if that is negative, and the largest absolute row sum."""
    cdef double total, diagonal, bound = 0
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
        bound = min(bound, diagonal - (total - fabs(diagonal)))
    return bound


cdef class ShiftedFactors:
    """H + shift I is positive definite exactly when all its pivots are positive."""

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
        self.H = dq_matrix(size, size, values, 0, starts, columns)
        return 0

    cdef int is_indefinite(self, double shift, Watch watch) except -1:
        cdef bint finished
        cdef int i
        for i in range(self.H.rows):
            self.shifted[i] = self.diagonal[i] + shift
            if self.shifted[i] <= 0:
                return True
        with nogil:
            finished = self.ldl.factorise(&self.H, self.shifted, watch)
        return finished and self.ldl.factors.wrong_pivots > 0
