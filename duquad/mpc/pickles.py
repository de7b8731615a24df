"""An MPC as release 0.1.0 pickled it: with its QP, but without the weights behind it."""

from typing import Any

import numpy as np

from duquad._core.problem import Problem
from duquad.mpc.condensing import ParametricQP
from duquad.mpc.design import Design, Terminal, square_root


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """Today's attributes. The plant has no outputs, so it takes no reference."""
    A, B, N, p = state["A"], state["B"], state["horizon"], state["_at_rest"]
    nx, nu = B.shape
    C, E, empty = np.zeros((0, nx)), np.zeros((nx, 0)), np.zeros((0, 0))
    free = np.array([[-np.inf], [np.inf]])
    design = Design(
        *(A, B, C, E, N, N, empty, empty, empty, Terminal(empty, C, empty, empty)),
        u_limits=state["_input_limits"],
        du_limits=free.repeat(nu, axis=1),
        x_limits=free.repeat(nx, axis=1),
        y_limits=free[:, :0],
        soft=np.full(nx, np.inf),
    )
    names = [f"a state at step {1 + k * N // p.m}" for k in range(p.m)]
    qp = ParametricQP(p, state["_c"], state["_b"], square_root(state["_constant"]), names)
    limits = np.r_[p.lb_hat, p.lb], np.r_[p.ub_hat, p.ub]
    with_input_rows = qp._replace(
        at_rest=Problem(p.H, None, np.vstack([p.A, np.eye(p.n)]), None, *limits),
        b=np.pad(qp.b, ((0, p.n), (0, 0))),
        limits=names + [f"u[{i}] at step {k}" for k in range(N) for i in range(nu)],
    )
    shown = {"A": A, "B": B, "C": C, "E": E, "horizon": N, "control_horizon": N, "dt": None}
    return dict(shown, _design=design, _grows=False, _in_inputs=qp, _stabilised=with_input_rows)
