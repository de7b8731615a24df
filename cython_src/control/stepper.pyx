"""One sample of a predictive controller: from the state to the QP's vectors, and back to an input.

A warm solve takes about a microsecond, which is what one call of NumPy costs.
"""

cimport cython
cimport numpy as cnp
from libc.math cimport isfinite
from libc.string cimport memcpy, memset

from duquad._core.clib cimport dq_kernels
from duquad._core.kernels cimport active_kernels
from duquad._core.result cimport Result, copied

import numpy as np

from duquad.status import Status

cnp.import_array()

cdef const dq_kernels *kernels = active_kernels()
cdef object INFEASIBLE = Status.INFEASIBLE, UNBOUNDED = Status.UNBOUNDED


cdef inline double *numbers(array) noexcept:
    return <double *>cnp.PyArray_DATA(array)


cdef object plain_array(value):
    """The quick conversion of a number, a list of numbers or a slice. None for all else."""
    if type(value) is list or type(value) is tuple:
        for entry in value:
            if not isinstance(entry, (float, int)):
                return None
    elif not (isinstance(value, (float, int)) or cnp.PyArray_CheckExact(value)):
        return None
    array = cnp.PyArray_FROM_O(value)
    return cnp.PyArray_Cast(array, cnp.NPY_DOUBLE) if cnp.PyArray_CanCastSafely(
        cnp.PyArray_TYPE(array), cnp.NPY_DOUBLE) else None


@cython.final
cdef class Signal:
    """One argument of a step, such as the state, and what it adds to the QP's c and b.

    `effects[k, i]` is what entry i adds at step k. `read` checks and converts any value.
    """

    cdef object read, held, previewed
    cdef int steps, size, width

    def __init__(self, read, effects):
        self.read, self.previewed = read, np.ascontiguousarray(effects, float)
        self.held = self.previewed.sum(axis=0)
        self.steps, self.size, self.width = effects.shape

    cdef bint is_ready(self, value) noexcept:
        """Whether it is finite doubles side by side: a vector, a column, or a row for each step."""
        if not (cnp.PyArray_CheckExact(value) and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE
                and cnp.PyArray_ISCARRAY_RO(value)):
            return False
        cdef const cnp.npy_intp *shape = cnp.PyArray_DIMS(value)
        cdef cnp.npy_intp count = cnp.PyArray_SIZE(value), dimensions = cnp.PyArray_NDIM(value)
        cdef bint vector = count == self.size and (dimensions == 0 or shape[0] == count)
        cdef bint preview = dimensions == 2 and shape[0] == self.steps and shape[1] == self.size
        return (vector or preview) and isfinite(kernels.dot(count, numbers(value), numbers(value)))

    cdef object add(self, value, double *vectors):
        """Returns the value as an array."""
        if not self.is_ready(value):
            array = plain_array(value)
            value = array if self.is_ready(array) else self.read(value)
        cdef int count = cnp.PyArray_SIZE(value)
        cdef const double *effects = numbers(self.held if count == self.size else self.previewed)
        kernels.add_transposed(count, self.width, effects, self.width, 1, numbers(value), vectors)
        return value


@cython.final
cdef class Stepper:
    """Stepper(solver, signals, limits, input_rows, Move)

    `signals` are the state, the last input, the disturbance and the reference. The rows of `limits`
    are u_min, u_max, du_min and du_max. If the inputs are not the QP's variables, they are its last
    `input_rows` rows.
    """

    cdef public object u_prev
    cdef Signal state, previous, disturbance, reference
    cdef object update, solve, vectors, c, b, Move
    cdef const double[:, ::1] limits, input_rows
    cdef int n, m

    def __init__(self, solver, signals, limits, int input_rows, Move):
        self.update, self.solve, self.Move = solver.update, solver.solve, Move
        self.state, self.previous, self.disturbance, self.reference = signals
        self.n, self.m, self.limits = solver.problem.n, solver.problem.m, limits
        self.input_rows = np.array(solver.problem.A[self.m - input_rows:], order="C")
        self.vectors, self.u_prev = np.zeros(self.n + self.m), np.zeros(self.previous.size)
        self.c, self.b = self.vectors[:self.n], self.vectors[self.n:] if self.m else None

    def step(self, x0, reference, disturbance):
        cdef double *vectors = numbers(self.vectors)
        memset(vectors, 0, (self.n + self.m) * sizeof(double))
        self.state.add(x0, vectors)
        u_prev = self.previous.add(self.u_prev, vectors)
        if disturbance is not None:
            self.disturbance.add(disturbance, vectors)
        if reference is not None:
            self.reference.add(reference, vectors)
        self.update(self.c, self.b)
        cdef Result result = self.solve()
        if self.input_rows.shape[0]:
            result = self.in_inputs(result)
        if result.status is INFEASIBLE or result.status is UNBOUNDED:
            return self.Move(None, result)
        u = copied(result.point, self.previous.size)
        self.clip(numbers(u), numbers(u_prev))
        self.u_prev = copied(numbers(u), self.previous.size)
        return tuple.__new__(self.Move, (u, result))

    cdef void clip(self, double *u, const double *u_prev) noexcept:
        """A solve meets the limits only to its tolerance."""
        cdef int i
        for i in range(self.previous.size):
            u[i] = min(max(u[i], u_prev[i] + self.limits[2, i]), u_prev[i] + self.limits[3, i])
            u[i] = min(max(u[i], self.limits[0, i]), self.limits[1, i])

    cdef Result in_inputs(self, Result found):
        """The same answer, with the inputs as z and their rows' multipliers as those of bounds."""
        cdef int n = self.n, count = self.input_rows.shape[0], m = self.m - count
        cdef Result result = Result.__new__(Result)
        result.reserve(n, m)
        memcpy(result.point, found.point, (2 * n + m) * sizeof(double))
        kernels.multiply(count, n, &self.input_rows[0, 0], n, found.point, result.point)
        kernels.axpy(count, -1, numbers(self.b) + m, result.point)
        result.status, result.method, result.history = found.status, found.method, found.history
        result.iterations, result.fopt, result.duality_gap = found.iterations, found.fopt, found.duality_gap
        result.primal_residual, result.dual_residual = found.primal_residual, found.dual_residual
        if found.status is INFEASIBLE:
            result.certificate = found.certificate[:m + n]
        return result
