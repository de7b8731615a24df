from typing import Any, Final, final

from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad.status import Status, Step

@final
class Result:
    status: Final[Status]
    z: Final[Vector]
    fopt: Final[float]
    iterations: Final[int]
    method: Final[str]
    lambda_rows: Final[Vector]
    lambda_bounds: Final[Vector]
    primal_residual: Final[float]
    dual_residual: Final[float]
    duality_gap: Final[float]
    certificate: Final[Vector | None]
    history: Final[list[Step] | None]
    @staticmethod
    def judged(
        problem: Problem,
        z: Any,
        lambda_rows: Any = None,
        lambda_bounds: Any = None,
        *,
        method: str,
        iterations: int,
        otherwise: Status = ...,
        eps_abs: float = 1e-8,
        eps_rel: float = 1e-8,
        history: list[Step] | None = None,
    ) -> Result: ...
    def as_dict(self) -> dict[str, Any]: ...

def restore(fields: dict[str, Any]) -> Result: ...
