"""Solves with K plus a diagonal: regularised factors, and refinement that undoes their error."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, sqrt
from libc.string cimport memcpy

import numpy as np

from duquad._core.border cimport make_border
from duquad._core.kernels cimport active_kernels
from duquad._core.problem cimport Problem
from duquad._core.scaling cimport make_scaled_qp

# The proximal terms, which belong to the system. They keep the steps finite when the solution or
# the multipliers are not unique, or do not exist.
cdef double PROXIMAL = 1e-14
# The shifts, which only the factors have. Elimination without pivoting makes an error of about eps
# over one block's shift in the other block, so both start near the root of eps.
cdef double FIRST_SHIFT = 1e-9
cdef double MOST_SHIFT = 1e-6
# A pivot below this share of its terms is taken for rounding error. That rescues some degenerate
# problems and spoils a few others, which a second attempt that trusts such pivots then solves.
cdef double PIVOT_NOISE = 1e-15
# A solve with this many times the allowed error leaves about as much residual as it found.
cdef double USELESS = 30
# Refinement ends at a round that leaves more than this share of the error.
cdef double SLOW = 0.7

# From one step to the next, the error over what is allowed seldom grows by more than this factor.
# A solve goes unchecked if its error should even then be a small share of what is allowed.
cdef double WORSENING = 300
cdef double HARMLESS = 0.1

cdef enum:
    ROUNDS = 4  # twice as many solve no more of the Maros-Meszaros set


cdef NewtonSystem make_system(ScaledQp qp):
    cdef NewtonSystem system = NewtonSystem.__new__(NewtonSystem)
    cdef size_t size = qp.size
    system.qp, system.kernels, system.factors = qp, qp.kernels, qp.factors
    system.border = make_border(qp)
    system.diagonal, system.regularised = qp.arena.reals(size), qp.arena.reals(size)
    system.residual = qp.arena.reals(size)
    system.corrections, system.images = qp.arena.reals(ROUNDS * size), qp.arena.reals(ROUNDS * size)
    return system


@cython.final
cdef class NewtonSystem:
    cdef void reset(self, bint trusting) noexcept nogil:
        cdef double noise = 0 if trusting else PIVOT_NOISE
        self.factors.current &= noise == self.factors.pivoting.noise
        self.factors.pivoting.noise = noise
        self.shift = Blocks(dual=FIRST_SHIFT, primal=FIRST_SHIFT)
        self.expected = INFINITY

    cdef bint factorise(self, double balance, Watch watch) noexcept nogil:
        """Add the proximal terms to `diagonal`, and factorise. False if time runs out.

        `balance` is the size of the multipliers over that of x, which gives those terms their units.
        The last factors are kept if no more than a few nodes have been pinned or freed.
        """
        cdef double *regularised = self.residual
        cdef double curvature
        cdef int k
        self.balance, self.expected = balance, self.expected * WORSENING
        for k in range(self.qp.n):
            # Rounding gives a singular H negative eigenvalues, along which a step would run uphill.
            curvature = max(self.qp.curvature[k], 0)
            self.diagonal[k] += PROXIMAL * (balance + curvature)
            regularised[k] = curvature + self.diagonal[k] + self.shift.dual * balance
        for k in range(self.qp.n, self.qp.size):
            self.diagonal[k] -= PROXIMAL / balance
            regularised[k] = self.diagonal[k] - self.shift.primal / balance
        if not (self.factors.current and self.border.cover(self.regularised, regularised, watch)):
            self.border.count = 0
            self.regularised, self.residual = regularised, self.regularised
            self.factors.current = self.factors.factorise(regularised, watch)
        return self.factors.current

    cdef void solve(self, double *b, Blocks allowed, Watch watch) noexcept nogil:
        """b = (K + diagonal)^-1 b, if possible with no more than the allowed error in each block."""
        cdef double *residual = self.residual
        cdef double dual_weight = 1 / allowed.dual, primal_weight = 1 / allowed.primal
        cdef int k, n = self.qp.n, size = self.qp.size
        memcpy(residual, b, size * sizeof(double))
        self.border.solve(b, watch)
        if watch.stopped:
            return
        self.apply(b, self.images, allowed)
        for k in range(n):
            residual[k] = residual[k] * dual_weight - self.images[k]
        for k in range(n, size):
            residual[k] = residual[k] * primal_weight - self.images[k]
        self.over_allowed, self.rounding = norm(self.kernels, size, residual), 0
        self.expected = max(self.over_allowed, DBL_EPSILON)
        if not self.over_allowed <= 1:
            self.blame(b, allowed)
            self.refine(b, allowed, watch)

    cdef void solve_step(self, double *b, Blocks allowed, Watch watch) noexcept nogil:
        """The same, but unchecked while the errors of the steps before were far below what was allowed."""
        if self.expected < HARMLESS and self.factors.pivoting.mended == 0:
            self.border.solve(b, watch)
        else:
            self.solve(b, allowed, watch)

    cdef void refine(self, double *solution, Blocks allowed, Watch watch) noexcept nogil:
        """Combine the corrections that the factors suggest for the least residual (the GCR method).

        Unlike plain refinement this cannot diverge, and it repairs a few bad pivots in a few rounds.
        """
        cdef const dq_kernels *kernels = self.kernels
        cdef double *residual = self.residual
        cdef double *correction
        cdef double *image
        cdef double[ROUNDS] squares
        cdef size_t k, turn, size = self.qp.size, n = self.qp.n
        cdef double share, before
        for turn in range(<size_t>ROUNDS):
            correction, image = self.corrections + turn * size, self.images + turn * size
            for k in range(size):
                correction[k] = residual[k] * (allowed.dual if k < n else allowed.primal)
            self.border.solve(correction, watch)
            self.apply(correction, image, allowed)
            for k in range(turn):
                share = kernels.dot(size, image, self.images + k * size) / squares[k]
                kernels.axpy(size, -share, self.images + k * size, image)
                kernels.axpy(size, -share, self.corrections + k * size, correction)
            squares[turn] = kernels.dot(size, image, image)
            if not squares[turn] > 0:
                return
            share = kernels.dot(size, image, residual) / squares[turn]
            kernels.axpy(size, share, correction, solution)
            kernels.axpy(size, -share, image, residual)
            before, self.over_allowed = self.over_allowed, norm(kernels, size, residual)
            if not 1 < self.over_allowed < SLOW * before or watch.stopped:
                return

    cdef void apply(self, const double *u, double *image, Blocks allowed) noexcept nogil:
        """image = (K + diagonal) u, in units of the allowed errors."""
        cdef double dual_weight = 1 / allowed.dual, primal_weight = 1 / allowed.primal
        cdef const double *diagonal = self.diagonal
        cdef int k
        self.qp.multiply(u, image)
        for k in range(self.qp.n):
            image[k] = dual_weight * (image[k] + diagonal[k] * u[k]) if diagonal[k] < INFINITY else 0
        for k in range(self.qp.n, self.qp.size):
            image[k] = primal_weight * (image[k] + diagonal[k] * u[k]) if diagonal[k] > -INFINITY else 0

    cdef void blame(self, const double *solution, Blocks allowed) noexcept nogil:
        """Split the residual into the part that the shifts explain, and rounding."""
        cdef int k, n = self.qp.n, size = self.qp.size
        cdef double dual = self.shift.dual * self.balance / allowed.dual
        cdef double primal = self.shift.primal / self.balance / allowed.primal
        cdef double rest, squares = 0
        for k in range(size):
            rest = self.residual[k] - (dual if k < n else -primal) * solution[k]
            squares += rest * rest
        self.rounding = sqrt(squares)
        self.bias = Blocks(dual=dual * norm(self.kernels, n, solution),
                           primal=primal * norm(self.kernels, size - n, solution + n))

    cdef bint adapt(self) noexcept nogil:
        """Adjust the shifts to the last solve. False if its factors were too unstable to be of use."""
        if self.rounding == 0:
            return True
        self.shift = Blocks(dual=adapted(self.shift.dual, self.bias.dual, self.rounding),
                            primal=adapted(self.shift.primal, self.bias.primal, self.rounding))
        return self.over_allowed < USELESS or self.rounding < 10 * max(self.bias.dual, self.bias.primal)


cdef inline double adapted(double shift, double bias, double rounding) noexcept nogil:
    """Smaller if the shift's own error is the trouble; larger if rounding is, or a NaN."""
    if bias > max(1, rounding):
        return max(shift / 10, PROXIMAL)
    if not rounding < max(1, 10 * bias):
        return min(5 * shift, MOST_SHIFT)
    return shift


def trial_solves(Problem problem, const double[:, ::1] diagonals, const double[::1] b):
    """Unrefined solves with the scaled K plus each diagonal in turn, for tests against NumPy."""
    cdef Watch watch = Watch()
    cdef ScaledQp qp = make_scaled_qp(active_kernels(), &problem.qp, watch)
    watch.raise_pending()
    if diagonals.shape[1] != qp.size or b.shape[0] != qp.size:
        raise ValueError("expected an entry for each variable and each row")
    cdef NewtonSystem system = make_system(qp)
    cdef double[:, ::1] solutions = np.repeat([b], diagonals.shape[0], axis=0)
    cdef double[::1] product = np.empty(qp.size)
    cdef Py_ssize_t i
    borders = []
    qp.load(&problem.qp, True, 1, watch)
    watch.raise_pending()
    qp.multiply(&b[0], &product[0])
    system.reset(False)
    for i in range(diagonals.shape[0]):
        memcpy(system.diagonal, &diagonals[i, 0], qp.size * sizeof(double))
        system.factorise(1, watch)
        watch.raise_pending()
        system.border.solve(&solutions[i, 0], watch)
        borders.append(system.border.count)
    watch.raise_pending()
    return {"kind": type(qp.factors).__name__, "scale": np.array([qp.scale[i] for i in range(qp.size)]),
            "weight": qp.K.weight, "K @ b": product.base, "solutions": solutions.base, "borders": borders}
