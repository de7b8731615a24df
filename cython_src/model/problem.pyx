"""The QP, converted and checked once."""

cimport cython
cimport numpy as cnp
from cpython.mem cimport PyMem_Free
from libc.math cimport INFINITY, isfinite, isinf
from libc.string cimport memcpy

from duquad._core.clib cimport dq_bound_multipliers, dq_judge, dq_kernels
from duquad._core.kernels cimport active_kernels
from duquad._core.memory cimport allocate
from duquad._core.storage cimport read_matrix, read_only_view, symmetric, zero_matrix

import numpy as np

from duquad._input import arrays
from duquad.errors import ProblemError
from duquad.status import Residuals

cnp.import_array()

cdef const dq_kernels *kernels = active_kernels()
cdef str VARIABLE = "variable", ROW = "row of A", OFFSET = "b"


cdef inline bint is_double_vector(value, int count) noexcept:
    """Whether `value` is already `count` doubles side by side: 1-D, a row or a column."""
    if not (cnp.PyArray_CheckExact(value) and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE
            and cnp.PyArray_ISCARRAY_RO(value) and count > 0):
        return False
    cdef const cnp.npy_intp *shape = cnp.PyArray_DIMS(value)
    if cnp.PyArray_NDIM(value) == 2:
        return shape[0] * shape[1] == count and (shape[0] == 1 or shape[1] == 1)
    return cnp.PyArray_NDIM(value) == 1 and shape[0] == count


cdef bint read_vector(double *target, int count, value, str name, str per, bint broadcast,
                      double absent, const double *previous) except -1:
    """Copy `value` to `target`, and say whether there was one.

    Without one, copy `previous`, or else fill with `absent`: the only infinity allowed, but in b.
    """
    cdef int i
    if cnp.PyArray_CheckExact(value) and cnp.PyArray_SIZE(value) == 0:
        value = None
    if value is not None and not is_double_vector(value, count):
        value = arrays.as_vector(value, name, count, per, broadcast)
    if value is None:
        if previous:
            memcpy(target, previous, count * sizeof(double))
        else:
            for i in range(count):
                target[i] = absent
        return False
    memcpy(target, cnp.PyArray_DATA(value), count * sizeof(double))
    if not isfinite(kernels.dot(count, target, target)):  # a quick pass for the usual case
        for i in range(count):
            if not isfinite(target[i]) and target[i] != absent and not (name is OFFSET and isinf(target[i])):
                arrays.refuse_entry(name, (i,), target[i], absent)
    return True


@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class Problem:
    """Problem(H, c, A=None, b=None, lb_hat=None, ub_hat=None, lb=None, ub=None, constant=0.0)\n--\n
    A convex quadratic program:

        minimise    z'Hz/2 + c'z + constant
        subject to  lb_hat <= Az - b <= ub_hat  and  lb <= z <= ub

    `None` or `[]` skips an argument. The data are copied, and a Problem never changes. Each
    argument comes back as a read-only attribute.

    Parameters
    ----------
    H : matrix, n by n
        Dense or sparse, and symmetric. Zero if absent, which gives a linear program.
    c : vector of length n
        Zero if absent.
    A : matrix, m by n, optional
        Dense or sparse. A vector is one row.
    b : vector of length m, or scalar, optional
        Zero if absent. An infinite entry switches its row off.
    lb_hat, ub_hat : vector of length m, or scalar, optional
        The limits of Az - b, infinite where there is none. With neither, the rows mean Az <= b.
    lb, ub : vector of length n, or scalar, optional
        The bounds on z, infinite where there is none.
    constant : float, optional
        Added to the cost.

    Raises
    ------
    ProblemError
        For NaN, complex data or a wrong size, naming the argument.

    Warns
    -----
    DuquadWarning
        If H is not symmetric. Its symmetric part is used.

    Examples
    --------
    >>> from duquad import Problem, solve
    >>> problem = Problem([[2, 0], [0, 4]], [-4, -8], A=[1, 1], b=3, lb=0)
    >>> solve(problem).z.round(3)
    array([1.333, 1.667])
    """

    def __cinit__(self, H, c, A=None, b=None, lb_hat=None, ub_hat=None, lb=None, ub=None, constant=0.0):
        if H is BLANK:
            return
        cdef Matrix hessian = read_matrix(H, "H", 0), rows
        cdef int n = arrays.count_variables(c, A) if hessian is None else hessian.view.rows
        if hessian is not None and (hessian.view.cols != n or n == 0):
            arrays.refuse_shape("H", (n, hessian.view.cols), "a square matrix")
        rows = read_matrix(A, "A", n)
        if rows is None:
            if b is not None or lb_hat is not None or ub_hat is not None:
                arrays.refuse_limits_without_rows(b=b, lb_hat=lb_hat, ub_hat=ub_hat)
            rows = zero_matrix(0, n, hessian is not None and hessian.given_sparse)
        elif rows.view.cols != n:
            arrays.refuse_shape("A", (rows.view.rows, rows.view.cols), f"{n} columns, one for each variable")
        self.hessian = zero_matrix(n, n, rows.given_sparse) if hessian is None else symmetric(hessian)
        self.rows = rows
        self.constant = constant if type(constant) is float and isfinite(constant) else arrays.as_constant(constant)
        self.set_vectors(None, c, b, lb_hat, ub_hat, lb, ub)

    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef int set_vectors(self, Problem previous, c, b, lb_hat, ub_hat, lb, ub) except -1:
        cdef int n = self.hessian.view.rows, m = self.rows.view.rows, i
        cdef double *cost = allocate(&self.block, 3 * <size_t>n + 5 * <size_t>m)
        cdef double *lower = cost + n
        cdef double *upper = lower + m + n
        cdef double *offset = upper + m + n
        cdef double *lower_hat = offset + m
        cdef double *upper_hat = lower_hat + m
        cdef bint keep = previous is not None
        self.qp = dq_qp(n=n, m=m, H=self.hessian.view, A=self.rows.view, c=cost,
                        lo=lower, hi=upper, lb=lower + m, ub=upper + m)
        self.offset = offset

        read_vector(cost, n, c, "c", VARIABLE, False, 0, previous.qp.c if keep else NULL)
        read_vector(offset, m, b, OFFSET, ROW, True, 0, previous.offset if keep else NULL)
        cdef bint has_lower = read_vector(
            lower_hat, m, lb_hat, "lb_hat", ROW, True, -INFINITY, previous.offset + m if keep else NULL)
        cdef bint has_upper = read_vector(
            upper_hat, m, ub_hat, "ub_hat", ROW, True, INFINITY, previous.offset + 2 * m if keep else NULL)
        read_vector(lower + m, n, lb, "lb", VARIABLE, True, -INFINITY, previous.qp.lb if keep else NULL)
        read_vector(upper + m, n, ub, "ub", VARIABLE, True, INFINITY, previous.qp.ub if keep else NULL)
        if not (keep or has_lower or has_upper):  # Az <= b
            for i in range(m):
                upper_hat[i] = 0
        for i in range(m):
            lower[i] = offset[i] + lower_hat[i]
        for i in range(m):
            upper[i] = offset[i] + upper_hat[i]
        if not isfinite(kernels.dot(m, offset, offset)):
            for i in range(m):
                if isinf(offset[i]):  # it moves the row's one limit out of reach
                    if isfinite(lower_hat[i] if offset[i] > 0 else upper_hat[i]):
                        arrays.refuse_unreachable_row(i, offset[i])
                    lower[i], upper[i] = -INFINITY, INFINITY
        return 0

    cdef Problem updated(self, c, b, lb_hat, ub_hat, lb, ub, H, A):
        """A Problem of the same sizes. Parts that are None or empty stay, and such matrices are shared."""
        cdef Problem problem = Problem.__new__(Problem, BLANK, None)
        problem.hessian, problem.rows, problem.constant = self.hessian, self.rows, self.constant
        if H is not None:
            problem.hessian = symmetric(same_shape(read_matrix(H, "H", self.qp.n), self.hessian, "H"))
        if A is not None:
            problem.rows = same_shape(read_matrix(A, "A", self.qp.n), self.rows, "A")
        problem.set_vectors(self, c, b, lb_hat, ub_hat, lb, ub)
        return problem

    cdef int read_point(self, double *point, z, lambda_rows, lambda_bounds, str suffix) except -1:
        """Check z and the multipliers, and lay them end to end in `point`. Absent parts are zero."""
        cdef int n = self.qp.n, m = self.qp.m
        read_vector(point, n, z, "z" + suffix, VARIABLE, False, 0, NULL)
        read_vector(point + n, m, lambda_rows, "lambda_rows" + suffix, ROW, False, 0, NULL)
        read_vector(point + n + m, n, lambda_bounds, "lambda_bounds" + suffix, VARIABLE, False, 0, NULL)
        return 0

    cdef int lay_out_point(self, double *point, z, lambda_rows, lambda_bounds) except -1:
        """As `read_point`, for an answer found elsewhere: it may hold NaN, and lack lambda_bounds."""
        cdef int n = self.qp.n, m = self.qp.m
        cdef double[::1] given = np.concatenate([
            as_part(z, "z", n, VARIABLE),
            as_part(lambda_rows, "lambda_rows", m, ROW),
            as_part(lambda_bounds, "lambda_bounds", n, VARIABLE),
        ])
        memcpy(point, &given[0], given.shape[0] * sizeof(double))
        if lambda_bounds is None:
            dq_bound_multipliers(kernels, &self.qp, point, point + n, point + n + m)
        return 0

    cdef dq_verdict measure(self, z, lambda_rows, lambda_bounds) except *:
        cdef int n = self.qp.n, m = self.qp.m
        cdef double[:, ::1] room = np.empty((2, 2 * n + m))
        cdef double *point = &room[0, 0]
        self.lay_out_point(point, z, lambda_rows, lambda_bounds)
        return dq_judge(kernels, &self.qp, dq_tolerance(absolute=0, relative=0),
                        point, point + n, point + n + m, &room[1, 0])

    def residuals(self, z, lambda_rows=None, lambda_bounds=None):
        """How far any point is from the conditions for an optimum.

        Parameters
        ----------
        z : vector of length n
        lambda_rows : vector of length m, optional
            The rows' multipliers. Zero if absent.
        lambda_bounds : vector of length n, optional
            If absent, those that best satisfy Hz + c + A'lambda_rows + lambda_bounds = 0.

        Returns
        -------
        Residuals
            `primal_residual`, `dual_residual` and `duality_gap`, all zero at an optimum.

        Examples
        --------
        >>> from duquad import Problem
        >>> Problem([[2]], [-4], ub=1).residuals([1.5]).primal_residual
        0.5
        """
        cdef dq_verdict verdict = self.measure(z, lambda_rows, lambda_bounds)
        return Residuals(verdict.primal, verdict.dual, verdict.gap)

    def cost(self, z):
        """z'Hz/2 + c'z + constant.

        Examples
        --------
        >>> from duquad import Problem
        >>> Problem([[2]], [-4], constant=1).cost([3])
        -2.0
        """
        return self.measure(z, None, ()).cost + self.constant

    def replace(self, **changes):
        """A Problem with some of the constructor's arguments changed.

        The others stay, and that includes the upper limit of rows given as Az <= b. So adding
        `lb_hat=0` makes equalities of them; for Az >= b, also pass `ub_hat=None`.

        Examples
        --------
        >>> from duquad import Problem
        >>> problem = Problem([[2]], [0], A=[1], b=3)
        >>> problem.replace(lb_hat=0).row_upper, problem.replace(lb_hat=0, ub_hat=None).row_upper
        (array([3.]), array([inf]))
        """
        for name in changes:
            if name not in arrays.PARTS:
                raise ProblemError(f"a Problem has no part {name!r}; expected one of {', '.join(arrays.PARTS)}")
        kept = {name: getattr(self, name) for name in (*arrays.VECTORS, "constant")}
        return Problem(**{"H": self.hessian, "A": self.rows, **kept, **changes})

    def __reduce__(self):
        return Problem, tuple([getattr(self, name) for name in arrays.PARTS])

    def __repr__(self):
        kind = "sparse" if self.hessian.given_sparse or self.rows.given_sparse else "dense"
        return f"<Problem: n={self.qp.n}, m={self.qp.m}, {kind}>"

    @property
    def n(self):
        """The number of variables."""
        return self.qp.n

    @property
    def m(self):
        """The number of rows of A."""
        return self.qp.m

    @property
    def H(self):
        """The matrix of the quadratic cost."""
        return self.hessian.shown()

    @property
    def A(self):
        """The matrix of the rows."""
        return self.rows.shown()

    @property
    def c(self):
        """The linear cost."""
        return view(self, self.qp.c, self.qp.n)

    @property
    def b(self):
        """What is taken from Az before it meets its limits."""
        return view(self, self.offset, self.qp.m)

    @property
    def lb_hat(self):
        """The lower limit of Az - b."""
        return view(self, self.offset + self.qp.m, self.qp.m)

    @property
    def ub_hat(self):
        """The upper limit of Az - b."""
        return view(self, self.offset + 2 * self.qp.m, self.qp.m)

    @property
    def lb(self):
        """The lower bound on z."""
        return view(self, self.qp.lb, self.qp.n)

    @property
    def ub(self):
        """The upper bound on z."""
        return view(self, self.qp.ub, self.qp.n)

    @property
    def row_lower(self):
        """b + lb_hat, the lower limit of Az."""
        return view(self, self.qp.lo, self.qp.m)

    @property
    def row_upper(self):
        """b + ub_hat, the upper limit of Az."""
        return view(self, self.qp.hi, self.qp.m)


# Passed as H by `updated`, which fills the new Problem itself.
cdef object BLANK = object()


cdef Matrix same_shape(Matrix new, Matrix old, str name):
    if new is None:
        return old
    if new.view.rows != old.view.rows or new.view.cols != old.view.cols:
        arrays.refuse_shape(name, (new.view.rows, new.view.cols), f"{old.view.rows} by {old.view.cols}, as before")
    return new


cdef object view(Problem owner, const double *data, int count):
    return read_only_view(owner, data, count, cnp.NPY_DOUBLE)


cdef object as_part(value, str name, int count, str per):
    vector = None if value is None else arrays.as_vector(value, name, count, per, False)
    return np.zeros(count) if vector is None else vector
