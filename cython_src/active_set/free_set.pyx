"""The variables that the primal method lets move, with an updated factor of their block of its Hessian.

Variable k is the slack of row k if k < m, and z[k - m] otherwise, so that its bounds are those of
constraint k. The rows become B x = 0 with B = [-I, A], and the Hessian is G = H + B' diag(penalties) B.
G is never formed.
"""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport fabs, isfinite
from libc.string cimport memcpy, memset

from duquad._core.clib cimport dq_column, dq_row, dq_row_of
from duquad._core.dual_loop cimport dq_admit, dq_apply_inverse, dq_member, dq_shrink
from duquad._core.factorisation cimport diagonal_entry
from duquad._core.memory cimport allocate, padded, take
from duquad._core.storage cimport transposed

# A pivot below this share of its diagonal entry is rounding.
cdef double LEAST_PIVOT = 1e-13
# The first room for members. Doubling it then never makes a stride of many whole pages.
cdef int FIRST_ROOM = 72


@cython.final
@cython.no_gc
cdef class FreeSet:
    def __dealloc__(self):
        PyMem_Free(self.block)
        PyMem_Free(self.factor_block)

    cdef int reserve(self, Problem problem, const dq_kernels *kernels) except -1:
        cdef size_t m = problem.qp.m, count = m + problem.qp.n
        cdef double *cursor = allocate(&self.block, 3 * padded(m) + 2 * padded(count))
        self.kernels, self.members.kernels, self.qp = kernels, kernels, &problem.qp
        self.penalties, self.column, self.weighted = take(&cursor, m), take(&cursor, m), take(&cursor, m)
        self.diagonal, self.places = take(&cursor, count), <int *>cursor
        if self.qp.A.starts:
            self.transpose = transposed(&self.qp.A)
        return self.grow()

    cdef void penalise(self, double stiffness) noexcept nogil:
        """Make each row's penalty `stiffness` times the curvature of its variables, which empties the set."""
        cdef int n = self.qp.n, m = self.qp.m, i, j, k
        cdef double *curvature = self.diagonal + m  # borrowed until the penalties are known
        cdef double width, largest, typical = 0
        cdef dq_row row
        for j in range(n):  # a linear cost counts as the curvature that would balance it across the box
            width = self.qp.ub[j] - self.qp.lb[j]
            width = max(width, 1) if isfinite(width) else 1
            curvature[j] = diagonal_entry(&self.qp.H, j) + fabs(self.qp.c[j]) / width
            typical += curvature[j] / n
        for j in range(n):
            curvature[j] = curvature[j] if curvature[j] > 0 else typical or 1
        for i in range(m):
            row, largest = dq_row_of(&self.qp.A, i), 0
            for k in range(row.count):
                largest = max(largest, row.values[k] * row.values[k] / curvature[dq_column(row, k)])
            self.diagonal[i] = self.penalties[i] = stiffness / (largest or 1)
        for j in range(n):
            self.diagonal[m + j] = diagonal_entry(&self.qp.H, j)
        for i in range(m):
            row = dq_row_of(&self.qp.A, i)
            for k in range(row.count):
                self.diagonal[m + dq_column(row, k)] += self.penalties[i] * row.values[k] * row.values[k]
        self.stiffness, self.members.size = stiffness, 0
        for k in range(m + n):
            self.places[k] = -1

    cdef int grow(self) except -1:
        """Double the room for members."""
        cdef dq_working_set old = self.members
        cdef const double *old_columns = self.member_columns
        cdef size_t room = min(<size_t>max(2 * old.stride, FIRST_ROOM), padded(self.qp.m + self.qp.n + 1)), i
        cdef size_t member_doubles = room * sizeof(dq_member) // sizeof(double)
        cdef void *block = NULL
        cdef double *cursor = allocate(&block, (room + self.qp.m + 4) * room + member_doubles)
        self.members.n = self.members.stride = room
        self.members.mu, self.members.share = take(&cursor, room), take(&cursor, room)
        self.members.work, self.members.product = take(&cursor, room), take(&cursor, room)
        self.members.S, self.member_columns = take(&cursor, room * room), take(&cursor, self.qp.m * room)
        self.members.members = <dq_member *>cursor
        if old.size:
            memcpy(self.members.members, old.members, old.size * sizeof(dq_member))
            memcpy(self.members.mu, old.mu, old.size * sizeof(double))
            for i in range(<size_t>old.size):
                memcpy(self.members.S + i * room, old.S + i * old.stride, padded(old.size) * sizeof(double))
            for i in range(<size_t>self.qp.m):
                memcpy(self.member_columns + i * room, old_columns + i * old.stride, old.size * sizeof(double))
        PyMem_Free(self.factor_block)
        self.factor_block = block
        return 0

    cdef void try_variable(self, int k) noexcept nogil:
        """Write `column` and `weighted`."""
        cdef int m = self.qp.m, i
        cdef dq_row entries
        if k >= m and self.qp.A.starts == NULL:
            for i in range(m):
                self.column[i] = self.qp.A.values[i * self.qp.A.stride + k - m]
        else:
            memset(self.column, 0, m * sizeof(double))
            if k < m:
                self.column[k] = -1
            else:
                entries = dq_row_of(&self.transpose.view, k - m)
                for i in range(entries.count):
                    self.column[entries.columns[i]] = entries.values[i]
        for i in range(m):
            self.weighted[i] = self.penalties[i] * self.column[i]

    cdef void split(self, int k) noexcept nogil:
        """Write `share` and `pivot` for the variable on trial."""
        cdef int m = self.qp.m, size = self.members.size, i, j
        cdef double *coupling = self.members.product
        cdef dq_row row = dq_row_of(&self.qp.H, max(k - m, 0))
        if k >= m and row.columns == NULL:
            for i in range(size):
                j = self.members.members[i].constraint - m
                coupling[i] = row.values[j] if j >= 0 else 0
        else:
            memset(coupling, 0, size * sizeof(double))
            for j in range(row.count if k >= m else 0):
                i = self.places[m + row.columns[j]]
                if i >= 0:
                    coupling[i] = row.values[j]
        self.kernels.add_transposed(m, size, self.member_columns, self.members.stride, 1, self.weighted, coupling)
        dq_apply_inverse(&self.members)
        memcpy(self.members.share, self.members.product, size * sizeof(double))
        self.pivot = self.diagonal[k] - self.kernels.dot(size, self.members.work, self.members.work)

    cdef double curvature(self, int k) noexcept nogil:
        """The pivot of the variable on trial, or 0 if that is rounding."""
        return self.pivot if self.pivot > LEAST_PIVOT * self.diagonal[k] else 0

    cdef int admit(self, int k) except -1 nogil:
        """Make a member of the variable on trial."""
        cdef int place = self.members.size, i
        self.members.members[place].constraint, self.places[k] = k, place
        for i in range(self.qp.m):
            self.member_columns[i * <size_t>self.members.stride + place] = self.column[i]
        dq_admit(&self.members, self.pivot, 0)
        if self.members.size == self.members.stride:
            with gil:
                self.grow()
        return 0

    cdef void dismiss(self, int i) noexcept nogil:
        """`share` and `pivot` are updated, so the variable on trial need not be split again."""
        cdef int last = self.members.size - 1, row
        cdef double *columns = self.member_columns
        self.places[self.members.members[last].constraint] = i
        self.places[self.members.members[i].constraint] = -1
        for row in range(self.qp.m):
            columns[i] = columns[last]
            columns += self.members.stride
        cdef double lost = self.members.share[i] / dq_shrink(&self.members, i)
        self.members.share[i] = self.members.share[last]
        self.kernels.axpy(last, -lost, self.members.product, self.members.share)
        self.pivot += lost * lost
