"""DuQuad and its peers, each through its own Python interface.

A contender is made from a Problem, which converts the data and is not timed. `solve()` is the timed
set-up and solve. `point(answer)` turns its answer into z and the multipliers, in DuQuad's signs.
Those that can update a problem in place also have `loop(problems)`, which returns a timed function.
"""

import daqp
import numpy as np
import osqp
import piqp
import scipy.sparse as sp
import scs

import duquad


def own(array):
    """A writable copy, sparse matrices in the form that every peer takes."""
    return sp.csc_matrix(array, copy=True) if sp.issparse(array) else np.array(array)


def limits(problem):
    """The limits of the rows, then those of the variables."""
    return np.r_[problem.row_lower, problem.lb], np.r_[problem.row_upper, problem.ub]


def matrices_move(problems):
    return any(abs(getattr(problems[0], name) - getattr(problems[1], name)).max() for name in "HA")


class DuQuad:
    def __init__(self, problem, eps):
        names = "H", "c", "A", "b", "lb_hat", "ub_hat", "lb", "ub"
        self.data = [own(getattr(problem, name)) for name in names]
        self.eps = eps

    def solve(self):
        return duquad.solve(duquad.Problem(*self.data), eps_abs=self.eps, eps_rel=0.0)

    def point(self, result):
        return result.z, np.r_[result.lambda_rows, result.lambda_bounds]

    def loop(self, problems):
        solver = duquad.Solver(problems[0], eps_abs=self.eps, eps_rel=0.0)
        names = "cbHA" if matrices_move(problems) else "cb"
        changes = [[own(getattr(problem, name)) for name in names] for problem in problems]

        def step(c, b, H=None, A=None):
            solver.update(c=c, b=b, H=H, A=A)
            return solver.solve().z

        return lambda: [step(*change) for change in changes]


class DAQP:
    EQUALITY = 5

    def __init__(self, problem, eps):
        if problem.n * (problem.n + problem.m) > 1e7:
            raise MemoryError("too large for a dense solver")
        self.H, self.A = (sp.csr_array(M).toarray() for M in (problem.H, problem.A))
        self.boxed = problem.n * np.isfinite([problem.lb, problem.ub]).any()
        self.c, self.sides, self.eps = own(problem.c), self.sides_of(problem), eps
        self.sense = np.intc(self.EQUALITY) * (self.sides[0] == self.sides[1])

    def sides_of(self, problem):
        pairs = (problem.ub, problem.row_upper), (problem.lb, problem.row_lower)
        return [np.r_[box[: self.boxed], rows].clip(-1e30, 1e30) for box, rows in pairs]

    def solve(self):
        return daqp.solve(
            self.H, self.c, self.A, *self.sides, self.sense, primal_tol=self.eps / 100
        )

    def point(self, answer):
        bounds, rows = np.split(np.asarray(answer[3]["lam"]), [self.boxed])
        return np.asarray(answer[0]), np.r_[rows, bounds, np.zeros(len(self.c) - self.boxed)]

    def loop(self, problems):
        model = daqp.Model()
        model.setup(self.H, self.c, self.A, *self.sides, self.sense)
        moving = matrices_move(problems)
        changes = [
            (own(p.c), *self.sides_of(p), *((own(p.H), own(p.A)) if moving else ()))
            for p in problems
        ]

        def step(c, upper, lower, H=None, A=None):
            model.update(f=c, bupper=upper, blower=lower, H=H, A=A)
            return model.solve()[0]

        return lambda: [step(*change) for change in changes]


class PIQP:
    def __init__(self, problem, eps):
        sparse = sp.issparse(problem.H) or sp.issparse(problem.A)
        stored = (lambda M: own(sp.csr_array(M))) if sparse else (lambda M: np.array(M, order="F"))
        A, lower, upper = problem.A, problem.row_lower, problem.row_upper
        self.equal, self.other = np.flatnonzero(lower == upper), np.flatnonzero(lower != upper)
        self.matrices = {
            "P": stored(problem.H),
            "A": stored(A[self.equal]),
            "G": stored(A[self.other]),
        }
        self.vectors = {"c": own(problem.c), "b": lower[self.equal]}
        self.vectors |= {"h_l": lower[self.other], "h_u": upper[self.other]}
        self.data = self.matrices | self.vectors | {"x_l": own(problem.lb), "x_u": own(problem.ub)}
        self.sparse, self.eps = sparse, eps

    def prepared(self, in_stages=False):
        solver = piqp.SparseSolver() if self.sparse else piqp.DenseSolver()
        settings = solver.settings
        settings.eps_abs, settings.eps_duality_gap_abs = self.eps, self.eps
        settings.eps_rel, settings.eps_duality_gap_rel = 0, 0
        if in_stages:
            settings.kkt_solver = piqp.KKTSolver.sparse_multistage
        solver.setup(**self.data)
        return solver

    def solve(self):
        solver = self.prepared()
        solver.solve()
        return solver

    def loop(self, problems):
        """A sparse control problem gets the back end that is made for it."""
        solver, moving = self.prepared(in_stages=self.sparse), matrices_move(problems)
        steps = [PIQP(problem, self.eps) for problem in problems]
        changes = [each.vectors | each.matrices if moving else each.vectors for each in steps]

        def step(change):
            solver.update(**change)
            solver.solve()
            return solver.result.x.copy()

        return lambda: [step(change) for change in changes]

    def point(self, solver):
        found = solver.result
        rows = np.r_[found.y, found.z_u - found.z_l][np.argsort(np.r_[self.equal, self.other])]
        return found.x, np.r_[rows, found.z_bu - found.z_bl]


class Stacked:
    """For solvers that take the bounds as further rows. Rows without a limit are left out."""

    def __init__(self, problem, eps):
        lower, upper = limits(problem)
        self.kept = np.isfinite(lower) | np.isfinite(upper)
        self.rows = sp.vstack([sp.csr_array(problem.A), sp.eye_array(problem.n)], "csr")[self.kept]
        self.lower, self.upper = lower[self.kept], upper[self.kept]
        self.P, self.c = own(sp.triu(problem.H)), own(problem.c)
        self.settings = {"eps_abs": eps, "eps_rel": 0, "verbose": False}

    def spread(self, multipliers):
        every = np.zeros(len(self.kept))
        every[self.kept] = multipliers
        return every


class OSQP(Stacked):
    def __init__(self, problem, eps):
        super().__init__(problem, eps)
        self.rows = own(self.rows)

    def prepared(self):
        solver = osqp.OSQP(algebra="builtin")
        data = self.P, self.c, self.rows, self.lower, self.upper
        solver.setup(*data, max_iter=10**7, **self.settings)
        return solver

    def solve(self):
        return self.prepared().solve(raise_error=False)

    def point(self, answer):
        return answer.x, self.spread(answer.y)

    def loop(self, problems):
        solver, moving = self.prepared(), matrices_move(problems)
        changes = [
            {"q": each.c, "l": each.lower, "u": each.upper}
            | ({"Px": each.P.data, "Ax": each.rows.data} if moving else {})
            for each in (OSQP(problem, 0) for problem in problems)
        ]

        def step(change):
            solver.update(**change)
            return solver.solve(raise_error=False).x

        return lambda: [step(change) for change in changes]


class SCS(Stacked):
    """With its conjugate-gradient back end, the one peer that needs no factorisation."""

    def __init__(self, problem, eps):
        super().__init__(problem, eps)
        equal, each = self.lower == self.upper, sp.eye_array(len(self.lower), format="csr")
        above, below = np.isfinite(self.upper) & ~equal, np.isfinite(self.lower) & ~equal
        self.signed = sp.vstack([each[equal], each[above], -each[below]])
        b = np.r_[self.upper[equal], self.upper[above], -self.lower[below]]
        self.data = {"P": self.P, "c": self.c, "A": own(self.signed @ self.rows), "b": b}
        self.cone = {"z": int(equal.sum()), "l": int(len(b) - equal.sum())}

    def solve(self):
        return scs.SCS(self.data, self.cone, linear_solver="cpu_indirect", **self.settings).solve()

    def point(self, answer):
        return answer["x"], self.spread(self.signed.T @ answer["y"])


CONTENDERS = {kind.__name__: kind for kind in (DuQuad, DAQP, PIQP, OSQP, SCS)}
