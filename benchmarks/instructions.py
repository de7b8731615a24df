"""Instructions in a controller's slowest step, beside OSQP's: python benchmarks/instructions.py

Each controller is C in double, built with cc -O2, and is given the same closed-loop run. Valgrind
counts each call from the state to the input, so the figures do not depend on the machine's load.
"""

import re
import subprocess
import tempfile
from pathlib import Path
from string import Template

import numpy as np
import osqp
import scipy.sparse as sp
from plants import PLANTS, worst_case_of

from duquad import export_c
from duquad.mpc import Controller, simulate

STEPS = 80
# The state at the start of each run, and the set point at each step.
RUNS = {
    "cart": ([3, 0.4], lambda k: [0, 0]),
    "aircraft": ([0, 0, 0, 0], lambda k: [0, 10 * (k < STEPS // 2)]),
}

# Reads whether to start afresh, x, u_prev and the reference; writes u.
DRIVER = Template("""
#include <stdio.h>
#include <string.h>
enum { NX = $nx, NU = $nu, NY = $ny };
$controller
int main(void) {
    double given[1 + NX + NU + NY], u[NU];
    while (fread(given, sizeof given, 1, stdin)) {
        if (given[0]) start();
        counted(given + 1, u);
        fwrite(u, sizeof u, 1, stdout);
    }
}
""")
DUQUAD = """
#include "duquad.h"
static duquad_solver solver;
static void start(void) { duquad_init(&solver); }
__attribute__((noipa)) void counted(const double *given, double *u) {
    memcpy(solver.u_prev, given + NX, sizeof solver.u_prev);
    duquad_control(&solver, given, given + NX + NU, NULL, u);
}
"""
OSQP = Template("""
#include "osqp.h"
#include "workspace.h"
enum { N = $n, M = $m, GIVEN = NX + NU + NY };
static const double slopes[N + M][GIVEN] = {$slopes}, lower[M] = {$lower}, upper[M] = {$upper};
static void start(void) { osqp_cold_start(&solver); }
__attribute__((noipa)) void counted(const double *given, double *u) {
    double v[N + M] = {0}, lo[M], hi[M];
    for (int i = 0; i < N + M; i++)
        for (int j = 0; j < GIVEN; j++) v[i] += slopes[i][j] * given[j];
    for (int i = 0; i < M; i++) lo[i] = lower[i] + v[N + i], hi[i] = upper[i] + v[N + i];
    osqp_update_data_vec(&solver, v, lo, hi);
    osqp_solve(&solver);
    memcpy(u, solver.solution->x, NU * sizeof *u);
}
""")


def ours(**settings):
    def write(mpc, folder):
        export_c(mpc, folder, **settings).joinpath("main.c").unlink()
        return DUQUAD

    return write


def theirs(eps):
    """The same QP, generated in the mode in which OSQP may adapt its step size."""

    def write(mpc, folder):
        nx, nu = mpc.B.shape
        units = np.eye(nx + nu + len(mpc.C))
        problems = [mpc.problem(*np.split(unit, [nx, nx + nu])) for unit in units]
        p = mpc.problem(np.zeros(nx))
        lower, upper = np.r_[p.lb_hat, p.lb], np.r_[p.ub_hat, p.ub]
        H, A = sp.csc_matrix(np.triu(p.H)), sp.csc_matrix(np.vstack([p.A, np.eye(p.n)]))
        solver = osqp.OSQP()
        settings = {"eps_abs": eps, "eps_rel": eps, "max_iter": 10_000, "verbose": False}
        solver.setup(H, p.c.copy(), A, lower, upper, **settings)
        solver.codegen(str(folder), "matrices", extension_name=None, force_rewrite=True)
        (folder / "emosqp.c").unlink()
        slopes = np.transpose([np.r_[q.c, q.b, np.zeros(p.n)] for q in problems])
        arrays = {"slopes": slopes, "lower": lower, "upper": upper}
        text = {name: ", ".join(map(repr, x.ravel().tolist())) for name, x in arrays.items()}
        return OSQP.substitute(text, n=p.n, m=len(lower))

    return write


CONTENDERS = {
    "active set, cold": ours(),
    "active set, warm": ours(warm_start=True),
    "gradient, warm": ours(method="gradient"),
    "OSQP at 1e-6, warm": theirs(1e-6),
    "OSQP at its default 1e-3, warm": theirs(1e-3),
}


def counted(write, mpc, requests):
    """The instructions and the input of each request."""
    with tempfile.TemporaryDirectory() as name:
        folder, (nx, nu) = Path(name), mpc.B.shape
        driver = DRIVER.substitute(nx=nx, nu=nu, ny=len(mpc.C), controller=write(mpc, folder))
        (folder / "driver.c").write_text(driver)
        includes = "-I.", "-Iinc/public", "-Iinc/private"
        # With every symbol bound at the start, no step pays for the dynamic linker.
        build = ["cc", "-O2", "-w", *includes, *folder.rglob("*.c"), "-lm", "-Wl,-z,now"]
        subprocess.run(build, cwd=folder, check=True)
        counting = "--toggle-collect=counted", "--dump-after=counted", "--callgrind-out-file=count"
        command = ["valgrind", "-q", "--tool=callgrind", *counting, "./a.out"]
        inputs = subprocess.check_output(command, input=requests.tobytes(), cwd=folder)
        dumps = [(folder / f"count.{k + 1}").read_text() for k in range(len(requests))]
    counts = [int(re.search(r"^totals: (\d+)", dump, re.MULTILINE)[1]) for dump in dumps]
    return np.array(counts), np.frombuffer(inputs).reshape(-1, nu)


def main():
    print(
        "| plant | controller | slowest step | times the first | at the worst state | error in u |"
    )
    print("| --- " * 6 + "|")
    for plant, (start, reference) in RUNS.items():
        mpc, worst = PLANTS[plant][0], worst_case_of(plant)
        run = simulate(Controller(mpc), start, STEPS, reference=reference)
        previous = np.vstack([0 * run.inputs[0], run.inputs])
        requests = np.c_[np.arange(STEPS + 1) == 0, run.states, previous, run.references]
        requests[-1] = np.r_[1, worst.state, worst.u_prev, worst.reference]
        first = None
        for name, write in CONTENDERS.items():
            counts, inputs = counted(write, mpc, requests)
            slowest, error = counts[:-1].max(), abs(inputs[:-1] - run.inputs).max()
            first = first or slowest
            print(
                f"| {plant} | {name} | {slowest:,} | {slowest / first:.1f} | {counts[-1]:,} "
                f"| {error:.0e} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
