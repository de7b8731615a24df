from numpy.typing import ArrayLike

from duquad.arrays import Vector
from duquad.toolbox.options import Options
from duquad.toolbox.plan import Plan

class ToolboxRun:
    converged: bool
    iterations: int
    seconds: float
    def __init__(self, plan: Plan, z0: ArrayLike | None, options: Options) -> None: ...
    def answer(self) -> tuple[Vector, Vector, Vector]: ...
    def record(self) -> tuple[Vector, Vector]: ...
    def inner_totals(self) -> tuple[int, int, float]: ...
