"""The rates of convergence, and the budgets that follow. docs/certificates.md derives them.

K counts the outer steps taken, so it is the chapter's k + 1.
"""

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from duquad.errors import SettingError

EPSILON = sys.float_info.epsilon
# Far beyond any run, and small enough to be cubed in floating point.
MOST_STEPS = 10**100
# Where their assumptions hold, the theorems' deltas cost up to 2.7 times the outer steps of exact
# inner solves. A delta that costs more is halved, which adds only a few inner steps.
PRICE_OF_INEXACTNESS = 3


class Variant(NamedTuple):
    """IDFGM or IDGM, in the average or the last primal iterate."""

    fast: bool
    average: bool

    @classmethod
    def named(cls, method: Any, primal: Any) -> "Variant":
        if not isinstance(method, str) or method not in ("idgm", "idfgm"):
            raise SettingError(f"method is {method!r}; expected 'idgm' or 'idfgm'")
        if not isinstance(primal, str) or primal not in ("last", "average"):
            raise SettingError(f"primal is {primal!r}; expected 'last' or 'average'")
        return cls(method == "idfgm", primal == "average")

    @property
    def method(self) -> str:
        return "idfgm" if self.fast else "idgm"

    @property
    def primal(self) -> str:
        return "average" if self.average else "last"

    @property
    def final_solves(self) -> int:
        """The inner solves that form the answer after the last step."""
        return 0 if self.average else 1 if self.fast else 2


VARIANTS = tuple(Variant(fast, average) for fast in (False, True) for average in (False, True))


class Constants(NamedTuple):
    """All that the rates know of a problem."""

    sigma_f: float  # the least curvature of f
    L_f: float  # the largest
    c_g: float  # the largest spectral norm of g's Jacobian on the box
    L_g: float  # the Euclidean norm of the curvatures of g's entries
    L_d: float  # c_g^2 / sigma_f, the largest curvature of the dual function
    Lbar_f: float  # the largest norm of f's gradient on the box
    R_p: float  # the diameter of the box
    R_d: float  # at least the norm of some optimal multipliers


class Budget(NamedTuple):
    delta: float
    outer_iterations: int
    inner_iterations: int


class Scales(NamedTuple):
    """The norms of u, of f's gradient and of the multipliers, which set the size of rounding."""

    u: float
    gradient: float
    multipliers: float


def dual_gap(fast: bool, c: Constants, K: float, delta: float) -> float:
    """A bound on f* - d(x) at the last dual point."""
    if fast:
        return 4 * c.L_d * c.R_d**2 / (K * (K + 1)) + (K + 2) * delta
    return c.L_d * c.R_d**2 / K + 4 * delta


def primal_errors(variant: Variant, c: Constants, K: float, delta: float) -> tuple[float, float]:
    """Bounds on |f - f*| and on the Euclidean norm of the violation."""
    if not variant.average:
        gap = dual_gap(variant.fast, c, K, delta)
        distance = math.sqrt(2 * delta / c.sigma_f) + math.sqrt(2 * gap / c.sigma_f)
        excess, violation = c.Lbar_f * distance, c.c_g * distance
    elif variant.fast:
        excess = (K + 2) * delta
        violation = 16 * c.L_d * c.R_d / K**2 + 4 * math.sqrt(3 * c.L_d * delta / K)
    else:
        excess = 3 * delta
        violation = 4 * c.L_d * c.R_d / K + 2 * math.sqrt(3 * c.L_d * delta / K)
    return max(excess, c.R_d * violation), violation


def outer_steps(variant: Variant, c: Constants, eps: float, delta: float) -> int | None:
    """The fewest steps at which both bounds are at most eps, if there are any."""

    def enough(K: int) -> bool:
        return max(primal_errors(variant, c, K, delta)) <= eps

    too_few, steps, most = 0, 1, _useful_steps(variant, c, eps, delta)
    if not enough(most):
        return None
    while not enough(steps):
        too_few, steps = steps, min(16 * steps, most)
    while steps - too_few > 1:
        middle = (too_few + steps) // 2
        too_few, steps = (too_few, middle) if enough(middle) else (middle, steps)
    return steps


def _useful_steps(variant: Variant, c: Constants, eps: float, delta: float) -> int:
    """IDFGM piles up the inner errors, so its bounds improve only this far."""
    if not variant.fast or delta == 0:
        return MOST_STEPS
    if variant.average:
        steps = (1 - 4 * EPSILON) * eps / delta - 2
    else:
        steps = float(np.cbrt(8 * c.L_d * c.R_d**2 / delta))
    return int(min(max(steps, 1), MOST_STEPS))


def inner_steps(sigma: float, L: float, diameter: float, delta: float) -> int:
    """The least N with (1 - sqrt(sigma / L))^(N - 1) L diameter^2 / 2 <= delta.

    Without a diameter, the N that shrinks any distance by the precision of a double.
    """
    if diameter == 0 or sigma >= L or math.isinf(delta):
        return 1
    if math.isinf(diameter):
        shrinking = -2 * math.log(EPSILON)
    else:
        shrinking = math.log(L / 2) + 2 * math.log(diameter) - math.log(delta)
    return 1 + max(math.ceil(shrinking / -math.log1p(-math.sqrt(sigma / L))), 0)


def largest_multipliers(fast: bool, c: Constants, K: int, delta: float) -> float:
    """A bound on the norm of all multipliers at which a run solves an inner problem."""
    drift = 3 * (K + 1) * delta + (K * (K + 1.0) * (K + 2) / 4 * delta if fast else 0)
    return c.R_d + math.sqrt(c.R_d**2 + drift / c.L_d) if c.L_d else 0.0


def budget(variant: Variant, c: Constants, eps: float, delta: float | None = None) -> Budget:
    """What makes the answer eps-optimal. Without a delta, the theorem's, lowered if need be."""
    exact = outer_steps(variant, c, eps, 0)
    if exact is None:
        raise OverflowError
    if delta is None:
        delta = theorem_delta(variant, c, eps)
        while (outer_steps(variant, c, eps, delta) or math.inf) > PRICE_OF_INEXACTNESS * exact:
            delta /= 2
    if delta == 0:
        raise OverflowError
    K = outer_steps(variant, c, eps, delta)
    if K is None:
        raise SettingError(
            f"delta is {delta:.3g}, with which no number of steps guarantees eps = {eps:.3g} for "
            f"{variant.method} in the {variant.primal} iterate; expected a smaller one, such as "
            f"the default, {budget(variant, c, eps).delta:.3g}"
        )
    L = c.L_f + (c.L_g * largest_multipliers(variant.fast, c, K, delta) if c.L_g else 0)
    return Budget(delta, K, inner_steps(c.sigma_f, L, c.R_p, delta))


def _size_and_alpha(variant: Variant, c: Constants, eps: float) -> tuple[float, float]:
    """The theorems' L_d R_d^2 and alpha. They assume R_d >= 1, and divide by constants that a
    problem without rows or without a box lacks."""
    R_d = max(c.R_d, 1)
    ratio = max(c.Lbar_f / (c.c_g * R_d), 1) if c.c_g and c.Lbar_f < math.inf else 1
    return max(c.L_d * R_d * R_d, eps, sys.float_info.min), ratio if variant.fast else ratio * ratio


def theorem_delta(variant: Variant, c: Constants, eps: float) -> float:
    size, alpha = _size_and_alpha(variant, c, eps)
    if variant.average:
        return eps * math.sqrt(eps / size) / 8 if variant.fast else eps / 3
    plain = eps / size * eps / 72
    return plain * eps / (6 * size * alpha) if variant.fast else plain


def closed_form(variant: Variant, c: Constants, eps: float) -> Budget:
    """The theorems' budget as printed. It is no guarantee."""
    size, alpha = _size_and_alpha(variant, c, eps)
    if variant.average:
        outer = math.sqrt(32 * size / eps) if variant.fast else 8 * size / eps
    else:
        outer = alpha * (6 * size / eps) ** (1 if variant.fast else 2)
    delta = theorem_delta(variant, c, eps)
    inner = math.sqrt(c.L_f / c.sigma_f) * math.log(max(c.L_f * c.R_p**2 / (2 * delta), 1))
    return Budget(delta, math.floor(outer), math.floor(inner))


def finest_delta(c: Constants, scales: Scales, precision: float = EPSILON) -> float:
    """The inner gap that a few roundings of the Lagrangian's gradient leave."""
    L = c.L_f + c.L_g * scales.multipliers
    noise = 4 * precision * (L * scales.u + scales.gradient + c.c_g * scales.multipliers)
    return max(noise * noise / (2 * c.sigma_f), sys.float_info.min)


def finest_eps(c: Constants, scales: Scales, precision: float = EPSILON) -> float:
    """What one rounding of u and of the multipliers does to the cost and the violation."""
    violation = c.c_g * scales.u + 2 * c.L_d * scales.multipliers
    return precision * (scales.gradient * scales.u + max(scales.multipliers, 1) * violation)
