"""Where the interior steps start. Too small a point jams them; too large a one costs accuracy,
because multipliers that are not unique keep the size that they are given."""

from libc.math cimport fabs, isinf

from duquad._core.newton cimport rigid
from duquad._core.scaling cimport ScaledQp

# All are in the scaled problem's units. A factor of ten either way in any of them changes the
# iterations on the Maros-Meszaros set by a few percent.
cdef double FREE_SPRING = 1e-3  # holds a variable without bounds, which may have no curvature either
cdef double TYPICAL = 0.1       # the slacks are at least this share of the nodes' mean value
cdef double LEAST_MOVE = 1e-4   # into the interior, even from a point that is optimal already
cdef double SPREAD = 100        # how far a distant limit's s lam may exceed the others'
cdef double GENEROSITY = 3      # on the move that a jammed predictor asks for


cdef bint choose_start(Iterate point, NewtonSystem system, Watch watch) noexcept nogil:
    """False if time runs out."""
    cdef double value, force, violation = 0, largest_force = 0, values = 0
    cdef int i, k, n = point.qp.n
    if not hang_on_springs(point, point.qp, system, watch):
        return False
    for i in range(point.limits):
        k = point.node[i]
        value = point.u[k] if k < n else point.product[k]
        force = -(point.product[k] + point.qp.c[k]) if k < n else point.u[k]
        point.lam[i] = point.sign[i] * force
        if i < point.sides:
            point.s[i] = point.limit[i] - point.sign[i] * value
            violation, largest_force = max(violation, -point.s[i]), max(largest_force, fabs(force))
            values += fabs(value)
        elif k < n:
            point.u[k] = point.limit[i]

    # The springs also pull against each other, whereas true multipliers only answer the gradient.
    cdef double slope = steepest_slope(point)
    if 0 < slope < largest_force:
        for i in range(point.limits):
            point.lam[i] *= slope / largest_force
        largest_force = slope
    move_inside(point, violation + TYPICAL * values / max(point.sides, 1), largest_force, False)
    return True


cdef void enlarge(Iterate point, const double *ds, const double *dlam) noexcept nogil:
    """Start afresh from a jammed point, with room for the step that it could not take."""
    cdef double primal = 0, dual = 0
    cdef int i
    for i in range(point.sides):
        primal, dual = max(primal, -(point.s[i] + ds[i])), max(dual, -(point.lam[i] + dlam[i]))
    move_inside(point, GENEROSITY * primal, GENEROSITY * dual, True)


cdef bint hang_on_springs(Iterate point, ScaledQp qp, NewtonSystem system, Watch watch) noexcept nogil:
    """Minimise under the equalities, with a spring from each node to its allowed value nearest zero.

    Springs to the limits themselves would let one bound of 1e20 set the scale of everything.
    """
    cdef double anchor
    cdef bint free, fixed
    cdef int k
    for k in range(qp.size):
        anchor = min(max(qp.lower[k], 0), qp.upper[k])
        free, fixed = isinf(qp.lower[k]) and isinf(qp.upper[k]), qp.lower[k] == qp.upper[k]
        if k < qp.n:
            system.diagonal[k] = rigid() if fixed else FREE_SPRING if free else 1
            point.u[k] = system.diagonal[k] * anchor - qp.c[k]
        else:
            system.diagonal[k] = -point.softness - (0 if fixed else rigid() if free else 1)
            point.u[k] = anchor
    if not system.factorise(1, watch):
        return False
    system.border.solve(point.u, watch)
    qp.multiply(point.u, point.product)
    return not watch.stopped


cdef double steepest_slope(Iterate point) noexcept nogil:
    """max |Hx + c|"""
    cdef double *gradient = point.dual_residual
    point.qp.multiply_hessian(point.u, gradient)
    point.qp.kernels.axpy(point.qp.n, 1, point.qp.c, gradient)
    return point.qp.kernels.max_abs(point.qp.n, gradient)


cdef void move_inside(Iterate point, double primal, double dual, bint only_grow) noexcept nogil:
    """Add these to all slacks and multipliers, but keep a distant limit from dominating s'lam."""
    primal, dual = max(primal, LEAST_MOVE), max(dual, LEAST_MOVE)
    cdef double lam, most = SPREAD * primal * dual
    cdef int i
    for i in range(point.sides):
        point.s[i] = max(point.s[i], 0) + primal
        lam = min(max(point.lam[i], 0) + dual, most / point.s[i])
        point.lam[i] = max(lam, point.lam[i]) if only_grow else lam
    point.measure()
