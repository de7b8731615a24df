from collections.abc import Callable
from typing import Any, final

from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad.certified.rates import Variant

class Loop:
    def advance(self, steps: int) -> None: ...
    def answer(self) -> tuple[Vector, Vector]: ...
    def iterates(self) -> tuple[Vector, Vector]: ...
    def out_of_time(self) -> bool: ...
    @property
    def iterations(self) -> int: ...

@final
class QuadraticLoop(Loop):
    def __init__(
        self,
        problem: Problem,
        variant: Variant,
        sigma_f: float,
        L_f: float,
        L_d: float,
        z0: Any,
        lambda_rows0: Any,
        time_limit: float,
    ) -> None: ...
    def set_inner(self, delta: float, most_steps: int) -> None: ...
    def row_multipliers(self, x: Vector) -> Vector: ...
    def infeasibility_proof(self, y: Vector, eps_abs: float, eps_rel: float) -> Vector | None: ...
    @property
    def inner_iterations(self) -> int: ...

@final
class CallbackLoop(Loop):
    def __init__(
        self,
        minimise: Callable[[Vector, Vector], tuple[Vector, Vector]],
        variant: Variant,
        equalities: int,
        L_d: float,
        u0: Vector,
        y0: Vector,
        time_limit: float,
    ) -> None: ...
