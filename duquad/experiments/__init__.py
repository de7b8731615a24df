"""The experiments of the chapter by Necoara, Patrascu and Nedić; see docs/experiments.md."""

import importlib.util
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from duquad.errors import DuquadError, FileError
from duquad.experiments import random_qps, robot
from duquad.experiments.random_qps import random_case
from duquad.files.saving import replacing

CONDITIONS, DELTAS = (5, 100), (10.0, 1.0, 1e-2, 1e-4)
DOTS_PER_INCH = 90


class Extent(NamedTuple):
    cases: int
    sizes: tuple[int, ...]
    steps: dict[str, int]  # of the sensitivity runs
    compared_steps: int  # of the robot's loop, under all four variants


FULL = Extent(10, (10, 20, 50, 100, 200, 500), {"idgm": 500_000, "idfgm": 10_000}, robot.STEPS)
QUICK = Extent(2, (10, 20), {"idgm": 1000, "idfgm": 300}, 25)


def run_experiments(folder: Path, extent: Extent = FULL) -> list[Path]:
    """Write four figures, and their numbers as results.json. Returns the files."""
    if importlib.util.find_spec("matplotlib") is None:
        raise DuquadError("the experiments need matplotlib: pip install matplotlib")
    from duquad.experiments import figures

    if folder.exists() and not folder.is_dir():
        raise FileError(f"{folder} is a file; expected a folder")
    folder.mkdir(parents=True, exist_ok=True)
    found = _run_with_progress(_jobs(extent))
    drawn = {
        "sensitivity": figures.sensitivity(found["sensitivity"]),
        "iterations": figures.iterations(found["cases"], found["sizes"]),
        "profile": figures.profile(found["profile"][150]),
        "robot": figures.robot(found["robot"]["runs"]),
    }
    for name, figure in drawn.items():
        with replacing(folder / f"{name}.png") as file:
            figure.savefig(file, format="png", dpi=DOTS_PER_INCH, metadata={"Software": None})
    with replacing(folder / "results.json") as file:
        file.write(json.dumps(_numbers(found), indent=1).encode())
    return [*(folder / f"{name}.png" for name in drawn), folder / "results.json"]


class Job(NamedTuple):
    experiment: str
    key: Any
    work: Callable[..., Any]
    arguments: tuple[Any, ...] = ()


def _jobs(extent: Extent) -> list[Job]:
    def curves(condition: float, method: str) -> dict[float, Any]:
        case, fast, steps = random_case(50, 0, condition), method == "idfgm", extent.steps[method]
        return {delta: random_qps.suboptimality(case, fast, delta, steps) for delta in DELTAS}

    def counts(n: int, seed: int) -> dict[str, int | None]:
        return random_qps.outer_iterations(random_case(n, seed))

    panels = [(condition, method) for condition in CONDITIONS for method in extent.steps]
    return [
        Job("robot", "runs", robot.closed_loops),
        Job("robot", "input errors", robot.input_errors, (extent.compared_steps,)),
        Job("profile", 150, lambda: random_qps.time_shares(random_case(150, 0))),
        *(Job("sensitivity", panel, curves, panel) for panel in panels),
        *(Job("cases", seed, counts, (50, seed)) for seed in range(1, extent.cases + 1)),
        *(Job("sizes", n, counts, (n, 0)) for n in extent.sizes),
    ]


def _run_with_progress(jobs: list[Job]) -> dict[str, dict[Any, Any]]:
    """The jobs differ too much in length for an estimate of the time left."""
    found: dict[str, dict[Any, Any]] = {}
    layout = "{desc:28} {bar} {n_fmt}/{total_fmt} [{elapsed}]"
    with tqdm(total=len(jobs), bar_format=layout, leave=False) as bar:
        for job in jobs:
            bar.set_description_str(f"{job.experiment}: {job.key}")
            found.setdefault(job.experiment, {})[job.key] = job.work(*job.arguments)
            bar.update()
    return found


def _numbers(found: dict[str, dict[Any, Any]]) -> dict[str, Any]:
    def late_error(steps: list[int], errors: list[float]) -> float:
        return max(e for k, e in zip(steps, errors, strict=True) if 2 * k >= steps[-1])

    return {
        "largest_suboptimality_in_second_half": {
            f"{method}, condition {condition}": {d: late_error(*c) for d, c in curves.items()}
            for (condition, method), curves in found["sensitivity"].items()
        },
        "outer_iterations_by_case": found["cases"],
        "outer_iterations_by_size": found["sizes"],
        "time_shares": found["profile"][150],
        "robot": {name: robot.summary(run) for name, run in found["robot"]["runs"].items()},
        "robot_input_errors": found["robot"]["input errors"],
    }
