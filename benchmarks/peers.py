"""Time solve() beside other QP solvers, on generated problems or on folders of files.

Times are from Python, set-up included, and on one thread unless asked otherwise. An answer counts
only if its residuals and gap, recomputed here in NumPy, are within the tolerance.
"""

import argparse
import multiprocessing
import sys
import time
import warnings
from pathlib import Path
from statistics import geometric_mean
from types import SimpleNamespace

import numpy as np
import scipy.sparse as sp
from blas import threadpool_limits
from contenders import CONTENDERS
from suites import GENERATED, cases, peers_of

import duquad

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from support.optimality import residuals

# A peer this many times slower than the best cannot decide the ratio, and gets no second turn.
FAR_BEHIND = 4
# A step of a loop gives z alone. Its violations and its relative error in cost may be so many eps.
LOOP_ROOM = 10


def fastest(function, budget=0.1):
    """The least seconds of the calls that fit in the budget, and what the last returned."""
    times, end = [], time.perf_counter() + budget
    while not times or time.perf_counter() < end:
        start = time.perf_counter()
        answer = function()
        times.append(time.perf_counter() - start)
    return min(times), answer


def single_time(kind, problem, eps):
    contender = kind(problem, eps)
    seconds, answer = fastest(contender.solve)
    z, multipliers = contender.point(answer)
    rows, bounds = np.split(multipliers, [problem.m])
    point = SimpleNamespace(z=z, lambda_rows=rows, lambda_bounds=bounds)
    return seconds if all(error <= 1.01 * eps for error in residuals(problem, point)) else "inexact"


def is_optimal(problem, z, tolerance):
    reference = CONTENDERS["PIQP" if sp.issparse(problem.A) else "DAQP"](problem, 1e-9)
    least = problem.cost(reference.point(reference.solve())[0])
    error = abs(problem.cost(z) - least) / max(1, abs(least))
    return max(error, problem.residuals(z).primal_residual) <= tolerance


def loop_time(kind, problems, eps):
    if not hasattr(kind, "loop"):
        return "-"
    seconds, inputs = fastest(kind(problems[0], eps).loop(problems))
    right = all(is_optimal(*step, LOOP_ROOM * eps) for step in zip(problems, inputs, strict=True))
    return seconds / len(problems) if right else "inexact"


def measure(name, case, args):
    warnings.simplefilter("ignore", duquad.DuquadWarning)
    timer = loop_time if isinstance(case, list) else single_time
    with threadpool_limits(args.blas_threads):
        return timer(CONTENDERS[name], case, args.eps)


def cell(name, case, args):
    """Seconds, or a word. A process of its own lets a solver without a time limit be stopped."""
    with multiprocessing.Pool(1) as pool:
        pool.apply(time.time)  # its start-up is not the solver's time
        try:
            return pool.apply_async(measure, (name, case, args)).get(args.limit + 1)
        except multiprocessing.TimeoutError:
            return "timeout"
        except MemoryError:
            return "too large"
        except ValueError:
            return "refused"


def row(case, solvers, args):
    """A machine's speed drifts, so the solvers take turns, and each keeps its best."""
    cells = {name: cell(name, case, args) for name in solvers}
    times = {name: value for name, value in cells.items() if isinstance(value, float)}
    to_beat = min((value for name, value in times.items() if name != "DuQuad"), default=1)
    close = [name for name, value in times.items() if value < min(1, FAR_BEHIND * to_beat)]
    for name in close * (args.rounds - 1):
        if isinstance(cells[name], float):
            again = cell(name, case, args)
            cells[name] = min(cells[name], again) if isinstance(again, float) else again
    return cells


def microseconds(seconds):
    """To three figures, which is more than a timing deserves."""
    return f"{float(f'{seconds * 1e6:.3g}'):,.8g}"


def run_suite(suite, args):
    """Print one Markdown table, and return each problem's times by solver."""
    solvers = args.solvers or ["DuQuad", *peers_of(suite)]
    print(f"\n| {Path(suite).name}, microseconds | {' | '.join(solvers)} | ratio |")
    print("| --- |" + " ---: |" * (len(solvers) + 1))
    table, ratios = [], []
    for label, case in cases(suite, args.seed, args.only):
        cells = row(case, solvers, args)
        times = {name: value for name, value in cells.items() if isinstance(value, float)}
        peers = [value for name, value in times.items() if name != "DuQuad"]
        ratio = times["DuQuad"] / min(peers) if peers and "DuQuad" in times else None
        shown = [microseconds(times[name]) if name in times else cells[name] for name in cells]
        print(f"| {label} | {' | '.join(shown)} | {f'{ratio:.2g}' if ratio else '-'} |", flush=True)
        table.append(times)
        ratios += [ratio] if ratio else []
    counts = [f"{sum(name in times for times in table)} of {len(table)}" for name in solvers]
    mean = f"{geometric_mean(ratios):.2g}" if ratios else "-"
    print(f"| solved; geometric mean | {' | '.join(counts)} | {mean} |")
    return table


def plot_profile(table, path):
    """Dolan and Moré's profile: the share of problems solved within a factor of the fastest."""
    from matplotlib.figure import Figure

    figure, factors = Figure(figsize=(6, 3.6), layout="constrained"), np.geomspace(1, 1e3, 400)
    axes = figure.add_subplot(xscale="log", xlim=(1, 1e3), ylim=(0, 1.02))
    for name in (name for name in CONTENDERS if any(name in each for each in table)):
        slower = [each[name] / min(each.values()) if name in each else np.inf for each in table]
        axes.plot(factors, np.less_equal.outer(slower, factors).mean(axis=0), label=name)
    axes.set_xlabel("time over the fastest correct solver's")
    axes.set_ylabel(f"share of {len(table)} problems")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    names = ", ".join(GENERATED)
    parser.add_argument("suites", nargs="*", default=list(GENERATED), help=f"{names}, or a folder")
    parser.add_argument(
        "--solvers", nargs="+", choices=CONTENDERS, help="the suite's own if omitted"
    )
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="NAME", help="rows that begin so"
    )
    parser.add_argument("--blas-threads", type=int, default=1, help="for every solver's BLAS")
    parser.add_argument("--eps", type=float, default=1e-6, help="absolute tolerance")
    parser.add_argument("--limit", type=float, default=5, help="seconds for one solve")
    parser.add_argument("--rounds", type=int, default=3, help="turns for each solver")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", metavar="PNG", help="draw the performance profile")
    args = parser.parse_args()
    for suite in args.suites:
        if suite not in GENERATED and not Path(suite).is_dir():
            parser.error(f"{suite} is not a folder, nor one of {names}")
    print(f"DuQuad {duquad.__version__} on {duquad.kernels.active()} kernels")
    table = [times for suite in args.suites for times in run_suite(suite, args)]
    if args.plot:
        plot_profile(table, args.plot)


if __name__ == "__main__":
    main()
