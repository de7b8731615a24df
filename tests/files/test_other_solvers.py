"""Files as the users of other solvers save them are read rightly, or not silently."""

import re
import warnings

import numpy as np
import pytest
import scipy.sparse as sp

from duquad import DuquadWarning, FileError, Problem, load, solve
from duquad.files import read_qp, read_variables

from support.paths import DATA
from support.qp_files import assert_same_qp, dense, write_mat

INF = np.inf
NAMINGS = DATA / "namings"
OPTIMUM = [1, -2, 0, 3, -1, 2]

H = np.array([[6.0, 2, 1, 0], [2, 5, 2, 1], [1, 2, 4, 0], [0, 1, 0, 3]])
c = np.array([-8.0, -30, -3, 7])
G = np.array([[1.0, 2, 0, 1], [-1, 1, 3, 0], [2, 0, 1, -1]])
low, high = np.array([-7.0, -INF, -2]), np.array([3.0, 4, 5])
E, e = np.array([[1.0, 1, 1, 1], [0, 1, -1, 2]]), np.array([1.0, 2])
lb, ub = np.array([-1.0, -2, 0, -INF]), np.array([2, INF, 3, 4])
z = np.array([0.5, 1.5, 0, -1])
BOX = {"lb": lb, "ub": ub}
STACKED, BELOW, ABOVE = np.vstack([G, E]), np.r_[low, e], np.r_[high, e]

RANGED = Problem(H, c, STACKED, None, BELOW, ABOVE, lb, ub)
ONE_SIDED = RANGED.replace(lb_hat=np.r_[-INF, -INF, -INF, e])
EQUALITIES = Problem(H, c, E, e, 0, 0, lb, ub)
UPPER = Problem(H, c, G, high, lb=lb, ub=ub)
QUADPROG = {"H": H, "f": c, "A": G, "b": high} | BOX
PIQP = {"P": np.triu(H), "c": c, "A": E, "b": e, "G": G, "h_l": low, "h_u": high}
PIQP |= {"x_l": lb, "x_u": ub}
NO_G = {"G": np.zeros((0, 4)), "h_l": [], "h_u": []}
GUROBI = {"Q": np.triu(H) - np.diag(np.diag(H)) / 2, "obj": c, "A": STACKED, "rhs": ABOVE}
GUROBI |= {"sense": "<<<=="} | BOX
TOMLAB = {"A": STACKED, "b_L": BELOW, "b_U": ABOVE, "x_L": lb, "x_U": ub, "x_0": [], "c_L": []}
DAQP = {"H": H, "f": c, "A": STACKED, "bupper": np.r_[ub, ABOVE]}
ANSWER = {"x": z, "fval": -3.0, "exitflag": 1.0, "output": {"iterations": 4.0}, "n": 4, "m": 3}
MULTIPLIERS = {"lower": 0 * z, "upper": abs(z), "ineqlin": high, "eqlin": e}

READ = {
    "piqp, no inequalities": (PIQP | NO_G, EQUALITIES),
    "piqp, with its answer": (PIQP | {"x": z, "y": e, "z_bl": 0 * z, "z_bu": abs(z)}, RANGED),
    "piqp, result struct": (PIQP | {"result": {"x": z, "z_l": high, "z_u": high}}, RANGED),
    "piqp 0.5": (
        {"P": H, "c": c, "A": E, "b": e, "G": G, "h": high, "x_lb": lb, "x_ub": ub},
        ONE_SIDED,
    ),
    "proxqp, box": (
        {"H": H, "g": c, "A": E, "b": e, "C": G, "l": low, "u": high, "l_box": lb, "u_box": ub},
        RANGED,
    ),
    "proxqp, one row": (
        {"H": H, "g": c, "C": G[:1], "l": low[0], "u": high[0]},
        Problem(H, c, G[0], None, low[0], high[0]),
    ),
    "qpoases, only ubA": ({"H": H, "g": c, "A": G, "lbA": [], "ubA": high} | BOX, UPPER),
    "qpoases, only bounds": ({"H": H, "g": c} | BOX, Problem(H, c, **BOX)),
    "qpoases and quadprog": (
        {"H": H, "f": c, "A": STACKED, "lbA": BELOW, "ubA": ABOVE} | BOX,
        RANGED,
    ),
    "casadi": (
        {"h": H, "g": c, "a": STACKED, "lba": BELOW, "uba": ABOVE, "lbx": lb, "ubx": ub},
        RANGED,
    ),
    "daqp, flags": (
        DAQP | {"blower": np.r_[lb, low, -INF, -INF], "sense": np.r_[[0] * 7, 5, 5]},
        RANGED,
    ),
    "daqp, no rows": (
        {"H": H, "f": c, "A": [], "blower": lb, "bupper": ub, "sense": [0] * 4},
        Problem(H, c, **BOX),
    ),
    "opti, empty fields": (
        {"H": np.tril(H), "f": c, "A": STACKED, "b": [], "Aeq": [], "beq": [], "Q": [], "l": []}
        | {"rl": BELOW, "ru": ABOVE, "int": {"str": "CCCC"}, "sense": 1, "objbias": 2, **BOX},
        RANGED.replace(constant=2),
    ),
    "coin, one triangle": (
        {"Q": np.tril(H), "c": c, "A": STACKED, "rl": BELOW, "ru": ABOVE} | BOX,
        RANGED,
    ),
    "gurobi": (GUROBI | {"vtype": "C", "modelsense": "min"}, ONE_SIDED),
    "gurobi, defaults": (
        {"Q": H / 2, "A": -G, "rhs": -high, "sense": ">", "objcon": 4},
        Problem(H, None, -G, None, -high, lb=0, constant=4),
    ),
    "gurobi, linear": ({"obj": c, "A": G, "rhs": high}, Problem(None, c, G, high, lb=0)),
    "cplex": (
        {"Q": H, "obj": c, "A": STACKED, "lhs": BELOW, "rhs": ABOVE, "sense": "minimize"} | BOX,
        RANGED,
    ),
    "tomlab's Prob": ({"Prob": TOMLAB | {"QP": {"F": H, "c": c, "B": []}}}, RANGED),
    "mosek, linear": (
        {"c": c, "a": STACKED, "blc": BELOW, "buc": ABOVE, "blx": lb, "bux": ub},
        RANGED.replace(H=None),
    ),
    "glpk": (
        {"c": c, "A": STACKED, "b": ABOVE, "ctype": "UUUSS", "vartype": "CCCC", "sense": 1} | BOX,
        ONE_SIDED.replace(H=None),
    ),
    "scipy": (
        {"c": c, "A_ub": G, "b_ub": high, "A_eq": E, "b_eq": e} | BOX,
        ONE_SIDED.replace(H=None),
    ),
    "lipsol": (
        {"c": c, "A": E, "b": e, "lbounds": lb, "ubounds": ub, "BIG": 1e32, "NAME": "afiro"},
        EQUALITIES.replace(H=None),
    ),
    "suitesparse": (
        {"Problem": {"A": E, "b": e, "id": 7, "aux": {"c": c, "lo": lb, "hi": ub, "z0": 3}}},
        EQUALITIES.replace(H=None, constant=3),
    ),
    "cutest": (
        {"H": H, "g": c, "A": STACKED, "cl": BELOW, "cu": ABOVE, "xl": lb, "xu": ub},
        RANGED,
    ),
    "qpalm": ({"Q": H, "q": c, "A": STACKED, "bmin": BELOW, "bmax": ABOVE} | BOX, RANGED),
    "mpt": ({"H": H, "f": c, "A": G, "b": high, "Ae": E, "be": e} | BOX, ONE_SIDED),
    "cvxopt with Q": ({"Q": H, "q": c, "G": G, "h": high, "A": E, "b": e} | BOX, ONE_SIDED),
    "inputs' limits": ({"H": H, "f": c, "A": G, "b": high, "Umin": lb, "Umax": ub}, UPPER),
    "toolbox and Aeq": ({"H": H, "c": c, "A": G, "b": high, "Aeq": E, "beq": e} | BOX, ONE_SIDED),
    "osqp and bounds": ({"P": H, "q": c, "A": STACKED, "l": BELOW, "u": ABOVE} | BOX, RANGED),
    "a controller's workspace": (
        QUADPROG | {"du": high[::-1], "log": high, "lr": 0.1, "rmin": 0.2},
        UPPER,
    ),
    "an answer under any name": (QUADPROG | {"weights": [-0.5, -1.5, 0, 1], "gamma": 2.0}, UPPER),
    "xmin as the answer": (QUADPROG | {"xmin": z, "fmin": -3.0}, UPPER),
    "answers beside": (QUADPROG | ANSWER | {"lambda": MULTIPLIERS}, UPPER),
    "pieces beside": (
        QUADPROG | {"A1": G[:2], "b1": high[:2], "A2": G[2:], "b2": high[2], "xmin": lb},
        UPPER,
    ),
    "another solver's copy beside": (
        QUADPROG
        | {"C": np.vstack([G, np.eye(4)]), "l": np.r_[[-INF] * 3, lb], "u": np.r_[high, ub]},
        UPPER,
    ),
    "quadprog's copy beside": (
        {"H": H, "c": c, "A": G, "b": high, "lb_hat": low - high, "ub_hat": 0 * high}
        | {"Aineq": np.vstack([G, -G]), "bineq": np.r_[high, -low]},
        Problem(H, c, G, None, low, high),
    ),
    "least squares": (
        {"H": G.T @ G, "f": -G.T @ high, "C": G, "d": high} | BOX,
        Problem(G.T @ G, -G.T @ high, **BOX),
    ),
}


def stored(value, change):
    if isinstance(value, dict):
        return {name: stored(item, change) for name, item in value.items()}
    return value if isinstance(value, str) or np.size(value) < 2 else change(np.asarray(value))


STORAGE = {
    "rows": lambda part: part,
    "sparse columns": lambda part: sp.csc_array(part.reshape(len(part), -1)),
    "1e30": lambda part: part.clip(-1e30, 1e30),
}


@pytest.fixture
def file(tmp_path):
    return lambda variables: write_mat(tmp_path / "qp.mat", variables)


def flags_in(text):
    """The keywords of `load` for each run of --map flags in a message."""
    runs = re.findall(r"(?:--map [\w.]+=(?:\w[\w.]*\w|\w)? ?)+", text)
    return [{"names": dict(re.findall(r"--map ([\w.]+)=(\S*)", run))} for run in runs]


@pytest.mark.parametrize(
    "path",
    sorted(NAMINGS.glob("[!o]*")) + sorted(NAMINGS.glob("o[cp]*")),
    ids=lambda path: path.stem,
)
def test_one_qp_under_each_solvers_names(path):
    result = solve(load(path))
    assert (result.z, result.fopt) == (pytest.approx(OPTIMUM, abs=1e-6), pytest.approx(-59.5))


def test_odd_names_are_told_of_with_flags_that_read_them():
    with pytest.warns(DuquadWarning, match=r"floor.*ceiling") as caught:
        load(NAMINGS / "odd_bounds.mat")
    with pytest.raises(FileError, match=r"A_cons.*b_cons") as refused:
        load(NAMINGS / "odd_rows.mat")
    for name, message in (("odd_bounds", caught[0].message), ("odd_rows", refused.value)):
        to_read, *_, to_ignore = flags_in(str(message))
        path = NAMINGS / f"{name}.mat"
        assert solve(load(path, **to_read)).z == pytest.approx(OPTIMUM, abs=1e-6)
        assert solve(load(path, **to_ignore)).fopt < -60


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("scenario_mpc.mat", 13961.6746),
        ("chain_mass_sqp.mat", 3.1295015),
        ("proxsuite_example.mat", -30 / 13),
        ("MPCqp1.qps", -6296.442771),
        ("sparseLP1.mat", 1.28505233e10),
    ],
)
def test_public_files(shared, name, cost):
    assert solve(load(shared / "data" / "public" / name)).fopt == pytest.approx(cost, rel=1e-7)


def test_netlibs_cplex2_is_infeasible(shared):
    assert solve(load(shared / "data" / "public" / "cplex2.mat")).status == "infeasible"


@pytest.mark.parametrize("case", READ)
def test_files_of_each_solver_however_they_are_stored(file, case):
    variables, expected = READ[case]
    for change in STORAGE.values():
        parts = stored(variables, change)
        assert_same_qp(load(file(parts)), expected)
    assert_same_qp(load(file({"data": variables, "note": "run 4", "n": 4})), expected)


def test_a_maximisation_is_negated(file):
    model = GUROBI | {"Q": -GUROBI["Q"], "obj": -c, "modelsense": "Max"}
    with pytest.warns(DuquadWarning, match="maximisation"):
        assert_same_qp(load(file({"model": model})), ONE_SIDED)


@pytest.mark.parametrize(
    "variables", [PIQP, PIQP | NO_G, {"P": H, "c": c, "A": E, "b": e, "x_l": lb, "x_u": ub}]
)
def test_mapping_the_hessian_leaves_piqps_equalities_alone(file, variables):
    path = file(variables)
    assert_same_qp(load(path, names={"H": "P"}), load(path))


def test_a_naming_settles_what_the_names_leave_open(file):
    path = file({"H": H, "g": c, "A": E, "b": e} | BOX)
    with pytest.warns(DuquadWarning, match="read as equalities"):
        assert_same_qp(load(path), EQUALITIES)
    assert_same_qp(load(path, naming="proxqp"), EQUALITIES)


@pytest.mark.parametrize(
    ("variables", "meant"),
    [
        ({"Q": H, "c": c, "A": E, "b": e} | BOX, EQUALITIES),
        ({"Q": H, "c": c, "A": G, "b": high} | BOX, UPPER),
        ({"c": c, "A": E, "b": e} | BOX, EQUALITIES.replace(H=None)),
        (QUADPROG | {"C": E, "d": e}, ONE_SIDED),
        (QUADPROG | {"Aeq2": E, "beq2": e}, ONE_SIDED),
        (QUADPROG | {"Eeq": E, "feq": e}, ONE_SIDED),
        (QUADPROG | {"A": G[:2], "b": high[:2], "A2": G[2], "b2": high[2]}, UPPER),
        (QUADPROG | {"A": G[:2], "b": high[:2], "Aineq": G[2], "bineq": high[2]}, UPPER),
        (QUADPROG | {"lb": lb - 1, "xmin": lb}, UPPER),
        (QUADPROG | {"b": high + 1, "lbA": low, "ubA": high}, UPPER.replace(lb_hat=low - high)),
        (QUADPROG | {"lb": lb - [0, 9, 0, 0], "xmin": lb - [9, 0, 0, 0]}, UPPER),
        (QUADPROG | {"lbA": low}, UPPER.replace(lb_hat=low - high)),
        ({"Sigma": H, "f": c, "A": G, "b": high} | BOX, UPPER),
    ],
)
def test_a_constraint_left_out_is_an_error_with_a_flag_that_includes_it(file, variables, meant):
    path = file(variables)
    with pytest.raises(FileError, match=r"holds .*\(4x4\)|\(2x4\)") as refused:
        load(path)
    assert any(is_same(load(path, **flags), meant) for flags in flags_in(str(refused.value)))


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ({"intcon": [1, 2]}, "integer"),
        ({"vtype": "CCBI"}, "integer"),
        ({"quadcon": {"Qc": H, "q": c, "rhs": 1}}, "not read"),
        ({"K": {"l": 1, "q": 2}}, "not read"),
        ({"bounds": np.c_[lb, ub]}, "not read"),
        ({"sense": [-1, 0, 1]}, "relations"),
    ],
)
def test_another_kind_of_problem_is_refused_unless_told_to_ignore_it(file, extra, cause):
    path = file(QUADPROG | extra)
    with pytest.raises(FileError, match=cause) as refused:
        load(path)
    assert_same_qp(load(path, **flags_in(str(refused.value))[-1]), UPPER)


@pytest.mark.parametrize(
    ("variables", "named"),
    [
        (QUADPROG | {"M": E, "total": e}, "M .*total"),
        (QUADPROG | {"budget": E[0], "total": 1.0}, "budget .*total"),
        (QUADPROG | {"ub": [], "cap": ub.clip(max=9)}, "cap"),
        (QUADPROG | {"xmin": 0}, "xmin"),
        (QUADPROG | {"Amat": E.T, "bvec": e}, "transposed"),
        ({"c": c, "A": G, "b": high, "ctype": "UUU", "s": -1} | BOX, "--map sense=s"),
        ({"model": GUROBI, "Q": H, "c": c, "A": G, "b": high}, "read with gurobi.*also holds"),
        ({"H": H, "c": c, "A": H, "l": lb, "u": ub, "L": lb - 1, "U": ub}, "limits of A z, not"),
        (QUADPROG | {"meq": 1}, "meq"),
        (QUADPROG | {"constraints": {"Aeq": E, "beq": e}}, r"constraints\.Aeq"),
        ({"H": H, "c": c, "b": high}, "b "),
        ({"H": H, "f": -STACKED.T @ ABOVE, "A": STACKED, "b": ABOVE}, "least squares"),
        (QUADPROG | {"g": -c}, "also holds"),
    ],
)
def test_what_may_be_a_constraint_gets_a_warning(file, variables, named):
    with pytest.warns(DuquadWarning, match=named):
        load(file(variables))


def test_a_reading_tells_where_each_row_and_bound_came_from(file, tmp_path):
    saved = read_qp(file(PIQP))
    assert saved.words[1:] == ("h_l <= G z <= h_u, 3 rows", "A z = b, 2 rows", "x_l <= z <= x_u")
    assert [saved.origins.row(i) for i in (2, 3)] == ["G(3,:)", "A(1,:)"]
    assert (saved.origins.variable(1), saved.origins.bound(1, False)) == ("z(2)", "x_l(2)")
    np.savez(tmp_path / "qp.npz", P=H, q=c, A=np.vstack([G, np.eye(4)]), u=np.r_[high, ub])
    origins = read_qp(tmp_path / "qp.npz").origins
    assert (origins.row(2), origins.variable(1), origins.bound(2, True)) == ("A[2]", "z[1]", "u[5]")


# The property: whatever the names, a problem that loads without a word is the one that was saved.

SPELLINGS = {  # the last of each is unknown
    "hessian": ["H", "Q", "P", "Sigma"],
    "linear": ["f", "c", "q", "g", "p", "slope"],
    "upper": ["Aineq bineq", "Ain bin", "A_in b_in", "G h", "A_ub b_ub", "Ai bi", "M cap"],
    "range": [
        "C l u",
        "A lbA ubA",
        "A rl ru",
        "G h_l h_u",
        "A b_L b_U",
        "A_in A_lb A_ub",
        "T least most",
    ],
    "equal": ["Aeq beq", "A_eq b_eq", "Ae be", "Ceq deq", "AEQ BEQ", "balance total"],
    "lower": ["lb", "LB", "x_l", "xl", "vlb", "xmin", "Umin", "lbounds", "lbx", "floor"],
    "above": ["ub", "UB", "x_u", "xu", "vub", "xmax", "Umax", "ubounds", "ubx", "ceiling"],
}


def is_same(found, expected):
    """Whether two problems have the same cost and bounds, and the same rows in any order."""

    def parts(problem):
        rows = np.c_[dense(problem.A), problem.row_lower, problem.row_upper].tolist()
        cost = dense(problem.H).tolist(), problem.c.tolist()
        return *cost, sorted(rows), problem.lb.tolist(), problem.ub.tolist()

    return parts(found) == parts(expected)


def random_file(rng):
    """Variables, the problem that they mean, and whether all its names are known ones."""
    n = rng.integers(2, 6)
    variables, unknown = {}, []

    def save(role, *values):
        choices = [each for each in SPELLINGS[role] if variables.keys().isdisjoint(each.split())]
        names = choices[-1] if rng.random() < 0.12 else rng.choice(choices[:-1])
        unknown.extend([role] * (names == choices[-1]))
        variables.update(zip(names.split(), values, strict=True))

    half = rng.standard_normal((n, n))
    hessian, linear = None if rng.random() < 0.15 else half + half.T, rng.standard_normal(n)
    if hessian is not None:
        save("hessian", hessian)
    save("linear", linear)
    blocks = []
    for role in rng.permutation(["upper", "range", "equal"])[: rng.integers(1, 4)]:
        m = rng.integers(1, n + 2)
        A, below, above = rng.standard_normal((m, n)), -rng.random(m), rng.random(m)
        save(role, A, *([below, above] if role == "range" else [above]))
        blocks.append((A, {"upper": below - INF, "range": below, "equal": above}[role], above))
    bounds = {"lb": -rng.random(n), "ub": rng.random(n)}
    if has_bounds := hessian is None or rng.random() < 0.8:
        save("lower", bounds["lb"])
        save("above", bounds["ub"])
    A, below, above = map(np.concatenate, zip(*blocks, strict=True))
    meant = Problem(hessian, linear, A, None, below, above, **bounds if has_bounds else {})
    unrelated = {
        "n": n, "x": rng.random(n), "fval": 1.5, "note": "run 4", "t": np.arange(9.0), "dt": 0.1,
        "plant": {"A": np.eye(7), "B": np.ones(7)}, "R": np.eye(8), "h": 0.01,
        "gravity" if "G" in variables else "g": 9.81,
    }  # fmt: skip
    variables = {name: value for name, value in unrelated.items() if rng.random() < 0.3} | variables
    variables = {name: variables[name] for name in rng.permutation(list(variables)).tolist()}
    return variables, meant, not unknown


def test_no_mixture_of_names_is_misread_in_silence(file):
    rng = np.random.default_rng(0)
    for _ in range(400):
        variables, meant, is_known = random_file(rng)
        path = file({"qp": variables} if rng.random() < 0.3 else variables)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                found = load(path)
            except FileError:
                assert not is_known, list(read_variables(path))
            else:
                assert is_same(found, meant) or (caught and not is_known), read_qp(path).words
