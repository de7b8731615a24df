"""The work of `duquad solve`."""

import argparse
import glob
import os
import time
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import Solver, solve
from duquad.cli._input import reading_options
from duquad.cli._output import BAD_INPUT, FAILURE, SUCCESS, complain, print_json
from duquad.cli._plot import check_plot, plot_convergence
from duquad.cli._progress import Progress
from duquad.cli._reasons import Reason, reason_for
from duquad.errors import DuquadError, DuquadWarning, FileError, SettingError
from duquad.files import SavedQP, read_qp, save
from duquad.files.formats import about_file
from duquad.files.saving import check_suffix
from duquad.status import Status
from duquad.toolbox import run_toolbox
from duquad.toolbox.options import AUTO, read_options
from duquad.toolbox.outputs import ToolboxResult

Settings = dict[str, Any]

NEXT_LINE = "\n" + 13 * " "  # of the summary, under the same heading


class FileJob(NamedTuple):
    file: str
    out: Path | None
    plot: Path | None


class FileRun(NamedTuple):
    saved: SavedQP
    result: Result
    seconds: float
    toolbox: ToolboxResult | None = None
    opt: Settings | None = None
    reason: Reason | None = None

    @property
    def exitflag(self) -> int:
        return self.toolbox.exitflag if self.toolbox else self.result.status.exitflag


def solve_files(args: argparse.Namespace, settings: Settings, opt: Settings) -> int:
    _check_flags(settings, opt)
    jobs = _jobs(args)
    statuses = []
    for number, job in enumerate(jobs, start=1):
        label = job.file if len(jobs) == 1 else f"{job.file} ({number} of {len(jobs)})"
        statuses.append(_do(job, label, args, settings, opt))
    if len(jobs) > 1 and not args.json:
        counts = [statuses.count(status) for status in (SUCCESS, FAILURE, BAD_INPUT)]
        print("{} files: {} succeeded, {} did not, {} had an error".format(len(jobs), *counts))
    return max(statuses)


def _do(
    job: FileJob, label: str, args: argparse.Namespace, settings: Settings, opt: Settings
) -> int:
    """Read, solve, write and report on one file, and return its exit status."""
    report: dict[str, Any] = {"file": job.file}
    run = None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DuquadWarning)
        try:
            with Progress(label, "reading") as progress:
                saved = read_qp(job.file, **reading_options(args))
                progress.stage = f"solving for {saved.problem.n} variables"
                run = _solve(saved, settings, opt, history=bool(job.plot))
                progress.stage = "writing"
                _write(job, run)
                progress.stage = "looking for the cause"
                reason = reason_for(saved, run.result, run.seconds, settings.get("time_limit"))
                run = run._replace(reason=reason)
            status = SUCCESS if run.exitflag == 1 else FAILURE
        except (DuquadError, MemoryError) as error:
            report["error"], status = _about(job.file, str(error) or "out of memory"), BAD_INPUT
    report["warnings"] = [_about(job.file, str(note.message)) for note in caught]
    _show(report, run, args.json)
    return status


def _check_flags(settings: Settings, opt: Settings) -> None:
    """A bad flag is reported once, before any file is read."""
    algorithm = read_options(opt).algorithm
    if (opt and settings and algorithm != AUTO) or (algorithm == AUTO and len(opt) > 1):
        ours = next(iter(settings), "algorithm 0")
        theirs = next((name for name in opt if name != "algorithm"), f"algorithm {algorithm}")
        raise SettingError(
            f"--{ours} is for the default solver and --{theirs} for the toolbox's algorithms; "
            "give flags of one kind".replace("_", "-")
        )
    Solver(Problem(1, 0), **settings)


def _jobs(args: argparse.Namespace) -> list[FileJob]:
    # Windows leaves patterns to the program.
    files = [
        match
        for name in args.files
        for match in ([] if os.path.exists(name) else sorted(glob.glob(name))) or [name]
    ]
    outs, plots = _targets(args.out, files, "_result.mat"), _targets(args.plot, files, ".png")
    for targets, check in ((outs, check_suffix), (plots, check_plot)):
        for target in filter(None, targets):
            with about_file(target):
                if target.exists() and any(os.path.exists(f) and target.samefile(f) for f in files):
                    raise FileError("this is an input, which is never written over")
                if not target.parent.is_dir():
                    raise FileError(f"there is no folder {target.parent}")
                check(target)
    return list(map(FileJob, files, outs, plots))


def _targets(given: str | None, files: list[str], ending: str) -> list[Path | None]:
    """Where each file's output goes: the file that was named, or one each in a folder."""
    if given is None:
        return [None] * len(files)
    if not (os.path.isdir(given) or given.endswith(("/", os.sep))):
        if len(files) == 1:
            return [Path(given)]
        if Path(given).suffix:
            raise SettingError(f"{given} cannot serve {len(files)} files; name a folder instead")
    stems = [Path(file).stem for file in files]
    if len({stem.casefold() for stem in stems}) < len(stems):
        raise SettingError(f"two files have the same name, so their output in {given} would clash")
    with about_file(given):
        Path(given).mkdir(parents=True, exist_ok=True)
    return [Path(given, stem + ending) for stem in stems]


def _solve(saved: SavedQP, settings: Settings, flags: Settings, history: bool) -> FileRun:
    opt = flags if settings else (saved.opt or {}) | flags
    options = read_options(opt)
    began = time.perf_counter()
    if not opt or options.algorithm == AUTO:
        result = solve(
            saved.problem, z0=saved.z0, history=history, **(options.for_solve() | settings)
        )
        return FileRun(saved, result, time.perf_counter() - began)
    answer = run_toolbox(saved.problem, saved.z0, options)
    seconds = time.perf_counter() - began
    result = Result.judged(
        saved.problem,
        answer.zopt,
        answer.lambda1 - answer.lambda2,
        method=answer.output.algorithm,
        iterations=answer.output.iterations,
        otherwise=Status.INACCURATE if answer.exitflag == 1 else Status.MAX_ITER,
    )
    return FileRun(saved, result, seconds, answer, options._asdict())


def _write(job: FileJob, run: FileRun) -> None:
    if job.out:
        answer = run.toolbox or run.result
        save(job.out, run.saved.problem, answer, z0=run.saved.z0, opt=run.opt, overwrite=True)
    if job.plot:
        plot_convergence(job.plot, Path(job.file).name, run.result, run.toolbox)


def _about(file: str, message: str) -> str:
    return message if message.startswith(file) else f"{file}: {message}"


def _show(report: dict[str, Any], run: FileRun | None, as_json: bool) -> None:
    for note in report["warnings"]:
        complain(f"warning: {note}")
    if as_json:
        print_json(report | (_fields(run) if run else {}))
    elif run:
        print(_summary(report["file"], run), flush=True)
    if "error" in report:
        complain(report["error"])


def _fields(run: FileRun) -> dict[str, Any]:
    fields = run.result.as_dict() | {"exitflag": run.exitflag, "seconds": run.seconds}
    if run.toolbox:
        fields |= {name: getattr(run.toolbox, name) for name in ("output", "lambda1", "lambda2")}
    if run.reason:
        fields[run.reason.heading] = run.reason.fields
    return fields | {
        "naming": run.saved.naming,
        "variable": run.saved.variable,
        "read": run.saved.words,
    }


def _summary(file: str, run: FileRun) -> str:
    saved, result = run.saved, run.result
    where = "" if saved.variable == "." else f" in {saved.variable}"
    start = "" if saved.z0 is None else "; from the saved starting point"
    lines = {
        "read": f"{saved.naming} names{where} ({', '.join(saved.names.values())}){start}",
        "as": NEXT_LINE.join(saved.words),
        "size": f"{saved.problem.n} variables, {saved.problem.m} rows",
        "method": f"{result.method}, {result.iterations} iterations, {run.seconds:.2g} s",
    }
    if run.toolbox and saved.opt:
        lines["method"] += "; with the saved opt"
    if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        shown = {"float_kind": lambda entry: f"{entry + 0.0:.6g}"}
        lines |= {
            "cost": f"{result.fopt:.10g}",
            "z": np.array2string(result.z, 1000, formatter=shown, threshold=10),  # type: ignore[arg-type]
            "residuals": f"{result.primal_residual:.1e} primal, {result.dual_residual:.1e} dual, "
            f"{result.duality_gap:.1e} gap",
        }
    if run.reason:
        lines[run.reason.heading] = NEXT_LINE.join(run.reason.lines)
    details = (f"  {name:<10} {text}" for name, text in lines.items())
    return "\n".join([f"{file}: {_outcome(run)}", *details])


def _outcome(run: FileRun) -> str:
    if run.toolbox and run.result.status == Status.INACCURATE:
        return "the toolbox's test is met (exitflag 1); see the residuals for the accuracy"
    reasons = {
        Status.INFEASIBLE: ": no point meets the constraints",
        Status.UNBOUNDED: ": the cost falls without end",
        Status.INACCURATE: ": progress stopped short of the tolerances",
        Status.MAX_ITER: ": the iteration limit came first",
        Status.TIME_LIMIT: ": the time limit came first",
    }
    flag = f" (exitflag {run.exitflag})" if run.toolbox else ""
    return f"{run.result.status}{reasons.get(run.result.status, '')}{flag}"
