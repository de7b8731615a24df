"""The MPC: a plant with its weights and limits, and all that can be asked of it."""

import os
import time
from functools import cached_property
from typing import Any

import numpy as np

from duquad._core.problem import Problem
from duquad._input.settings import as_amount, as_count
from duquad.certified.analysis import Analysis, analyse_box
from duquad.certified.certificate import Certificate, Request, issue, warned
from duquad.certified.vectors import positive
from duquad.errors import ProblemError, SettingError
from duquad.mpc import condensing, systems
from duquad.mpc.box import read_box
from duquad.mpc.condensing import ParametricQP
from duquad.mpc.design import Design, read_soft, read_terminal
from duquad.mpc.given import Given
from duquad.mpc.pickles import upgraded
from duquad.mpc.projection import Projection, projection_of, read_tolerance
from duquad.mpc.reading import is_absent, read_limits, read_model, read_weight
from duquad.mpc.worst_case import Solving, WorstCase, worst_case

# The condensed matrices are dense; one of this many entries takes 800 MB.
MOST_ENTRIES = 10**8
# In the inputs, H's condition number goes as the square of what a state grows by over the horizon.
MOST_GROWTH = 1e3
# With this condition number, even after scaling, H has too few digits left to be solved with.
LOST_CONDITION = 1e12
MOST_THREADS = 64


class MPC:
    """The control of x+ = Ax + Bu + Ed, with outputs y = Cx, over `horizon` steps N:

        minimise    the sum of (y_k - r_k)'Q (y_k - r_k) (0 < k <= N, with P for Q at k = N)
                    and of u_k'R u_k + du_k'S du_k (0 <= k < N), where du_k = u_k - u_{k-1}
        subject to  limits on u_k and du_k (0 <= k < N), and on x_k and y_k (0 < k <= N)

    The references r and the measured disturbances d are given at each sample.

    Parameters
    ----------
    A, B, C, E : array_like
        Without C the outputs are the states, and without E there is no d.
    Q, R, rate_penalty : array_like
        Each is a matrix, its diagonal, or one number. `rate_penalty` is S.
    horizon : int
    u_min, u_max, du_min, du_max, x_min, x_max, y_min, y_max : array_like, optional
        Each is a vector or one number. None or an infinity is no limit.
    control_horizon : int, optional
        Only so many inputs are free; the last of them is then held.
    soft : float, array_like or bool, optional
        Limits on states and outputs may be passed, at this weight times the square of each excess.
        A vector has a weight for each output, and True chooses a heavy one.
    terminal : array_like or "riccati", optional
        P. "riccati" is the cost of the unconstrained infinite horizon, and None is Q.
    dt : float, optional
        The sampling time, for plots. `from_continuous` takes a model in continuous time.

    Examples
    --------
    >>> from duquad.mpc import MPC, Controller
    >>> cart = MPC([[1, 0.1], [0, 1]], [0.005, 0.1], Q=10, R=0.1, horizon=10, C=[1, 0], du_max=0.2)
    >>> Controller(cart).step([0, 0], reference=1).u
    array([0.2])
    """

    def __init__(
        self,
        A: Any,
        B: Any,
        Q: Any,
        R: Any,
        horizon: int,
        C: Any = None,
        E: Any = None,
        y_min: Any = None,
        y_max: Any = None,
        du_min: Any = None,
        du_max: Any = None,
        control_horizon: int | None = None,
        soft: Any = None,
        *,
        u_min: Any = None,
        u_max: Any = None,
        x_min: Any = None,
        x_max: Any = None,
        terminal: Any = None,
        rate_penalty: Any = 0.0,
        dt: float | None = None,
    ) -> None:
        self.A, self.B, self.C, self.E = model = read_model(A, B, C, E)
        (nx, nu), ny = self.B.shape, len(self.C)
        self.dt = None if dt is None else positive(dt, "dt")
        self.horizon = N = as_count(horizon, "horizon", MOST_ENTRIES)
        self.control_horizon = _read_control_horizon(control_horizon, N)
        if N * N * max(nx, nu, ny) * (nu + self.E.shape[1]) > MOST_ENTRIES:
            raise SettingError(f"horizon is {horizon}; expected one whose dense QP fits in memory")
        Q = read_weight(Q, "Q", ny, "state" if C is None else "output")
        R, S = (
            read_weight(R, "R", nu, "input"),
            read_weight(rate_penalty, "rate_penalty", nu, "input"),
        )
        self._design = Design(
            *model,
            horizon=N,
            control_horizon=self.control_horizon,
            Q=Q,
            R=R,
            S=S,
            terminal=read_terminal(terminal, model, Q, R),
            u_limits=read_limits(u_min, u_max, "u", nu, "input"),
            du_limits=read_limits(du_min, du_max, "du", nu, "input"),
            x_limits=read_limits(x_min, x_max, "x", nx, "state"),
            y_limits=read_limits(y_min, y_max, "y", ny, "output"),
            soft=read_soft(soft, self.C, (Q, R, S)),
        )
        self._grows = bool(np.abs(np.linalg.eigvals(self.A)).max() > MOST_GROWTH ** (1 / N))
        qp = condensing.in_inputs(self._design)
        if qp is None or (self._grows and _is_lost(qp.at_rest)):
            qp = condensing.with_input_variables(self._stabilised, self.control_horizon * nu)
        self._in_inputs = qp

    @classmethod
    def from_continuous(
        cls, A: Any, B: Any, Q: Any, R: Any, horizon: int, dt: float, E: Any = None, **settings: Any
    ) -> "MPC":
        """The MPC of dx/dt = Ax + Bu + Ed, with u and d held for the sampling time dt.

        Parameters
        ----------
        A, B, E : array_like
            The model in continuous time.
        Q, R, horizon, **settings
            As in `MPC`. They count in samples, not in units of time.
        dt : float
            The sampling time.

        Returns
        -------
        MPC

        Examples
        --------
        >>> from duquad.mpc import MPC
        >>> MPC.from_continuous([[0, 1], [0, 0]], [0, 1], Q=1, R=0.1, horizon=10, dt=0.1).B
        array([[0.005],
               [0.1  ]])
        """
        return cls(Q=Q, R=R, horizon=horizon, **systems.sampled(A, B, E, dt), **settings)

    @classmethod
    def from_system(
        cls,
        system: Any,
        Q: Any,
        R: Any,
        horizon: int,
        dt: float | None = None,
        disturbances: Any = None,
        **settings: Any,
    ) -> "MPC":
        """The MPC of a state-space object of SciPy or python-control, whose D is zero.

        Parameters
        ----------
        system : scipy.signal.StateSpace or control.StateSpace
        Q, R, horizon, **settings
            As in `MPC`.
        dt : float, optional
            The sampling time, which a system in continuous time needs.
        disturbances : list of int or str, optional
            The inputs that are measured and not controlled, by index or by name.

        Returns
        -------
        MPC

        Examples
        --------
        >>> from duquad.mpc import MPC
        >>> from scipy.signal import StateSpace
        >>> MPC.from_system(StateSpace(-1, 1, 2, 0), Q=1, R=0.1, horizon=10, dt=0.1, u_max=1).A
        array([[0.90483742]])
        """
        model = systems.model_of(system, dt, disturbances)
        for name in model.keys() & settings.keys():
            raise SettingError(f"{name} is given beside a system, which has its own")
        return cls(Q=Q, R=R, horizon=horizon, **model, **settings)

    def problem(
        self, x0: Any, u_prev: Any = None, reference: Any = None, disturbance: Any = None
    ) -> Problem:
        """The QP at the state x0. Its z starts with the free inputs u_0, u_1, ...

        Parameters
        ----------
        x0 : array_like
        u_prev : array_like, optional
            The input applied last, by default zero.
        reference, disturbance : array_like, optional
            As in `Controller.step`.

        Returns
        -------
        Problem

        Examples
        --------
        >>> from duquad.mpc import MPC
        >>> from duquad import solve
        >>> solve(MPC(1, 1, Q=1, R=1, horizon=1).problem(x0=4)).z
        array([-2.])
        """
        return self._in_inputs.at(self._given.vector(x0, u_prev, disturbance, reference))

    def worst_case(
        self,
        x_low: Any,
        x_high: Any,
        *,
        reference_low: Any = None,
        reference_high: Any = None,
        disturbance_low: Any = None,
        disturbance_high: Any = None,
        u_prev_low: Any = None,
        u_prev_high: Any = None,
        preview: bool = False,
        precision: str = "double",
        eps_abs: float | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
        progress: bool | None = None,
    ) -> WorstCase:
        """The most steps and operations of the exported active-set controller, started cold.

        The box is cut into the polyhedra on each of which the solver takes one path. Their number
        grows quickly with the box's dimension and with the number of limits that bind in it.

        Parameters
        ----------
        x_low, x_high : array_like
            The corners of the box of states.
        reference_low, reference_high, disturbance_low, disturbance_high : array_like, optional
            Likewise. Without them, the signal is zero.
        u_prev_low, u_prev_high : array_like, optional
            For the last input, if the QP depends on it. By default they are u_min and u_max.
        preview, precision, eps_abs
            As in `export_c`. With a preview, each step's signals range over their box.
        time_limit : float, optional
            Seconds, after which the counts so far are returned as lower bounds.
        threads : int, optional
            By default one for each core.
        progress : bool, optional
            Whether to show a progress bar. By default it is shown on a terminal.

        Returns
        -------
        WorstCase

        Examples
        --------
        >>> from duquad.mpc import MPC
        >>> plant = MPC(1, 1, Q=1, R=1, horizon=3, u_min=-1, u_max=1)
        >>> plant.worst_case(-1, 1, reference_low=0, reference_high=2).iterations
        3
        """
        seconds = np.inf if time_limit is None else as_amount(time_limit, "time_limit", True)
        deadline = time.monotonic() + seconds
        eps_abs = read_tolerance(eps_abs, "eps_abs", precision)
        threads = as_count(_cores() if threads is None else threads, "threads", MOST_THREADS)
        u_prev = [None, None]
        if self._remembers_input:
            pairs = zip((u_prev_low, u_prev_high), self._design.u_limits, strict=True)
            u_prev = [limit if is_absent(end, "u_prev's box") else end for end, limit in pairs]
        ends = {
            "x": (x_low, x_high),
            "u_prev": (u_prev[0], u_prev[1]),
            "disturbance": (disturbance_low, disturbance_high),
            "reference": (reference_low, reference_high),
        }
        box = read_box(self._given, ends, bool(preview))
        solving = Solving(self._projection, eps_abs, precision == "float")
        return worst_case(solving, box, deadline, threads, progress)

    def certify(
        self,
        x0_min: Any,
        x0_max: Any,
        eps: float,
        method: str = "idfgm",
        primal: str = "average",
        dual_radius: float | None = None,
        *,
        delta: float | None = None,
    ) -> Certificate:
        """`duquad.certify` for every state x0_min <= x0 <= x0_max and every previous input.

        The reference and the disturbance are zero.

        Parameters
        ----------
        x0_min, x0_max : array_like
        eps, method, primal, dual_radius, delta
            As in `duquad.certify`.

        Returns
        -------
        Certificate

        Examples
        --------
        >>> from duquad.mpc import MPC
        >>> MPC(1, 1, Q=1, R=1, horizon=1, u_min=-4, u_max=4).certify(-3, 3, eps=0.01).dual_radius
        0.0
        """
        request = Request.read(eps, method, primal, delta)
        return warned(issue(self._analyse(x0_min, x0_max, dual_radius), request))

    def _analyse(self, x0_min: Any, x0_max: Any, dual_radius: float | None) -> Analysis:
        nx = len(self.A)
        box = read_limits(x0_min, x0_max, "x0", nx, "state")
        if lack := self._beyond_budgets:
            raise ProblemError(f"{lack}; IDGM and IDFGM expect a finite box. Use `worst_case`")
        if not self._remembers_input:
            return analyse_box(self.problem, "x0", box, dual_radius)
        box = np.hstack([box, self._design.u_limits])
        return analyse_box(lambda v: self.problem(v[:nx], v[nx:]), "(x0, u_prev)", box, dual_radius)

    @property
    def _beyond_budgets(self) -> str | None:
        """Why the QP's variables have no finite box, which the certified budgets need."""
        if not np.isfinite(self._design.u_limits).all():
            return "an input lacks u_min or u_max"
        if self._in_inputs.at_rest.n == self.control_horizon * self.B.shape[1]:
            return None
        if np.isfinite(self._design.soft).any():
            return "the excess over a soft limit has no bound"
        return "the plant is so unstable that its QP needs more variables than the inputs"

    @property
    def _given(self) -> Given:
        return Given.of(self._design)

    @property
    def _remembers_input(self) -> bool:
        qp = self._in_inputs
        return any(self._given.u_prev.columns(matrix).any() for matrix in (qp.c, qp.b))

    @cached_property
    def _stabilised(self) -> ParametricQP:
        if (qp := condensing.stabilised(self._design)) is None:
            raise ProblemError(
                f"A's powers overflow in {self.horizon} steps; expected a shorter horizon"
            )
        return qp

    @cached_property
    def _projection(self) -> Projection:
        nu = self.B.shape[1]
        return projection_of(self._stabilised, nu, self.control_horizon * nu)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state if "_design" in state else upgraded(state))

    def __repr__(self) -> str:
        (nx, nu), ny = self.B.shape, len(self.C)
        return f"<MPC: states={nx}, inputs={nu}, outputs={ny}, horizon={self.horizon}>"


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _read_control_horizon(value: Any, horizon: int) -> int:
    if is_absent(value, "control_horizon"):
        return horizon
    if (steps := as_count(value, "control_horizon", horizon + 1)) > horizon:
        raise SettingError(f"control_horizon is {value}; expected at most the horizon, {horizon}")
    return steps


def _is_lost(problem: Problem) -> bool:
    sizes = np.sqrt(np.diag(problem.H))
    sizes[sizes == 0] = 1
    least, largest = np.linalg.eigvalsh(problem.H / sizes / sizes[:, None])[[0, -1]]
    return bool(least * LOST_CONDITION < largest)
