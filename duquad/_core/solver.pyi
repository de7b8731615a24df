from collections.abc import Callable
from typing import Any, Final, final

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad.certified import ConvexProblem
from duquad.status import Step

def solve(
    problem: Problem | ConvexProblem,
    method: str = "auto",
    eps_abs: float = 1e-8,
    eps_rel: float = 1e-8,
    max_iter: int | None = None,
    time_limit: float | None = None,
    *,
    z0: Any = None,
    lambda_rows0: Any = None,
    lambda_bounds0: Any = None,
    verbose: bool = False,
    history: bool = False,
    callback: Callable[[Step], object] | None = None,
    threads: int = 1,
    **method_options: Any,
) -> Result: ...

@final
class Solver:
    problem: Final[Problem]
    def __init__(
        self,
        problem: Problem,
        method: str = "auto",
        eps_abs: float = 1e-8,
        eps_rel: float = 1e-8,
        max_iter: int | None = None,
        time_limit: float | None = None,
        *,
        z0: Any = None,
        lambda_rows0: Any = None,
        lambda_bounds0: Any = None,
        verbose: bool = False,
        history: bool = False,
        callback: Callable[[Step], object] | None = None,
        threads: int = 1,
        **method_options: Any,
    ) -> None: ...
    def update(
        self,
        c: Any = None,
        b: Any = None,
        lb_hat: Any = None,
        ub_hat: Any = None,
        lb: Any = None,
        ub: Any = None,
        H: Any = None,
        A: Any = None,
    ) -> None: ...
    def warm_start(
        self, z: Any = None, lambda_rows: Any = None, lambda_bounds: Any = None
    ) -> None: ...
    def solve(self) -> Result: ...
