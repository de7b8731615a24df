"""`solve_many`: sweeps and Monte Carlo studies, on threads or on any executor."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from typing import Any

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import solve
from duquad._input.settings import as_count
from duquad.errors import ProblemError, SettingError

Outcome = Result | Exception


def solve_many(
    problems: Iterable[Problem],
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
    **settings: Any,
) -> list[Outcome]:
    """Solve independent problems at the same time.

    Parameters
    ----------
    problems : iterable of Problem
    workers : int, optional
        The number of threads; by default, one for each core.
    executor : concurrent.futures.Executor, optional
        Runs the solves in place of threads, and stays open. For a Dask cluster it is
        `client.get_executor()`.
    progress : bool
        Show a progress bar.
    **settings
        Those of `solve`.

    Returns
    -------
    list
        For each problem in order, its Result, or the exception that it raised.

    Raises
    ------
    SettingError
        If the settings suit none of the problems.

    Examples
    --------
    >>> from duquad import Problem, solve_many
    >>> results = solve_many(Problem([[1]], [-4], ub=limit) for limit in (1, 2))
    >>> [result.fopt for result in results]
    [-3.5, -6.0]
    """
    if not isinstance(problems, Iterable) or isinstance(problems, str):
        raise ProblemError(f"problems is of type {type(problems).__name__}; expected Problems")
    if executor is not None and not isinstance(executor, Executor):
        raise SettingError(
            f"executor is of type {type(executor).__name__}; expected a "
            "concurrent.futures.Executor, such as a Dask client's get_executor()"
        )
    if executor is not None and workers is not None:
        raise SettingError("workers counts threads; an executor has its own number of workers")
    problems = list(problems)
    count = _cores() if workers is None else as_count(workers, "workers", max(len(problems), 1))
    pool = executor or ThreadPoolExecutor(count)
    futures: list[Future[Outcome]] = []
    try:
        futures.extend(pool.submit(_attempt, problem, settings) for problem in problems)
        if progress:
            _show_progress(futures)
        outcomes = [_outcome(future) for future in futures]
    finally:  # after Ctrl-C, nothing more may start
        for future in futures:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)
    mistakes = [outcome for outcome in outcomes if isinstance(outcome, SettingError)]
    if mistakes and len(mistakes) == len(outcomes):
        raise mistakes[0]
    return outcomes


def _attempt(problem: Problem, settings: dict[str, Any]) -> Outcome:
    """A cluster would log, and perhaps retry, a problem that raises."""
    try:
        return solve(problem, **settings)
    except Exception as error:
        return error


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except Exception as error:  # its worker died, or it did not pickle
        return error


def _show_progress(futures: list[Future[Outcome]]) -> None:
    from tqdm.auto import tqdm

    for _ in tqdm(as_completed(futures), total=len(futures), unit="QP"):
        pass


def _cores() -> int:
    """On a cluster's node, only those that this job was given."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
