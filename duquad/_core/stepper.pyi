from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar, final

from duquad._core.solver import Solver
from duquad._input.arrays import Vector

_Move = TypeVar("_Move")

@final
class Signal:
    def __init__(self, read: Callable[[Any], Vector], effects: Vector) -> None: ...

@final
class Stepper(Generic[_Move]):
    u_prev: Any
    def __init__(
        self,
        solver: Solver,
        signals: Sequence[Signal],
        limits: Vector,
        input_rows: int,
        Move: type[_Move],
    ) -> None: ...
    def step(self, x0: Any, reference: Any, disturbance: Any) -> _Move: ...
