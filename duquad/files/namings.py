"""The solvers whose users' files are known, and what each means by names that others use too.

Names are understood by `vocabulary`, in any mixture. This table only settles what a name cannot
tell by itself, and gives a reading its label. It imports nothing heavy, for `duquad --help`.
"""

from collections.abc import Iterable
from typing import NamedTuple


class Naming(NamedTuple):
    label: str
    hessian: str
    linear: str
    others: str
    """The rest of its usual names."""
    plain_rows: str = ""
    """Whether its `A` and `b` mean "<=" or "="."""
    triangles: tuple[str, ...] = ()
    """The triangles of the Hessian that may stand for all of it."""

    def has(self, *names: str) -> bool:
        return set(names) <= {self.hessian, self.linear, *self.others.split()}


UPPER, EITHER = ("upper",), ("upper", "lower")

# Where a file holds several costs, the names of these go before all others.
FOREMOST = (
    Naming("toolbox", "H", "c", "A b G g lb_hat ub_hat lb ub constant z0 opt", plain_rows="<="),
    Naming("chapter", "Q", "q", "G g lb ub"),
    Naming("quadprog", "H", "f", "A b Aineq bineq Aeq beq lb ub x0", plain_rows="<="),
    Naming("osqp", "P", "q", "A l u r", triangles=UPPER),
    Naming("qpsolvers", "P", "q", "G h A b lb ub", plain_rows="="),
)
NAMINGS = (
    *FOREMOST,
    Naming("qpswift", "P", "c", "A b G h", plain_rows="=", triangles=UPPER),
    Naming("piqp", "P", "c", "A b G h h_l h_u x_l x_u x_lb x_ub", plain_rows="=", triangles=UPPER),
    Naming("proxqp", "H", "g", "A b C l u l_box u_box", plain_rows="="),
    Naming("qpoases", "H", "g", "A lbA ubA lb ub"),
    Naming("daqp", "H", "f", "A blower bupper sense"),
    Naming("opti", "H", "f", "A rl ru Aeq beq lb ub objbias", triangles=EITHER),
    Naming("coin", "Q", "c", "A rl ru lb ub", triangles=EITHER),
    Naming("qpth", "Q", "p", "G h A b", plain_rows="="),
    Naming("octave", "H", "q", "A b A_in A_lb A_ub lb ub x0", plain_rows="="),
    Naming("gurobi", "Q", "obj", "A rhs sense lb ub objcon"),
    Naming("cplex", "Q", "obj", "A lhs rhs lb ub"),
    Naming("tomlab", "F", "c", "A b_L b_U x_L x_U x_0"),
    Naming("lipsol", "", "c", "A b lbounds ubounds lo hi", plain_rows="="),
)
LABELS = tuple(naming.label for naming in NAMINGS)
MIXED = Naming("mixed", "", "", "")


def namings_of_cost(hessian: str, linear: str) -> list[Naming]:
    """Those that name the cost so, in any letter case. A part that is absent fits them all."""
    return [
        naming
        for naming in NAMINGS
        if hessian.lower() in ("", naming.hessian.lower()) and linear.lower() in ("", naming.linear)
    ]


def naming_of(candidates: Iterable[Naming], names: Iterable[str]) -> Naming:
    """The first of the candidates that has all these names besides those of the cost."""
    wanted = {name.lower() for name in names}
    return next((each for each in candidates if wanted <= set(each.others.lower().split())), MIXED)
