"""MATLAB's quadprog thrice over: in Python, in a script, and in a script by Octave's qp.

The last shares no code with the others, so it also checks them.
"""

import subprocess
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

import duquad
from duquad import DuquadWarning, ProblemError, SettingError, optimoptions, quadprog
from duquad.bridge import engine_quadprog
from duquad.files import read_variables, write_variables

from support.octave import in_octave

H2, H3 = [[1, -1], [-1, 2]], [[1, -1, 1], [-1, 2, -2], [1, -2, 4]]
QUIET = {"Display": "off"}
# The examples of MathWorks' documentation: arguments, x, fval and the nonzero multipliers.
WORKED = [
    (
        (H2, [-2, -6], [[1, 1], [-1, 2], [2, 1]], [2, 2, 3]),
        ([2 / 3, 4 / 3], -74 / 9, {"ineqlin": [28 / 9, 4 / 9, 0]}),
    ),
    ((H2, [-2, -6], [], [], [[1, 1]], [0]), ([-0.8, 0.8], -1.6, {"eqlin": [3.6]})),
    (
        (H3, [2, -3, 1], [], [], [[1, 1, 1]], [0.5], [0, 0, 0], [1, 1, 1]),
        ([0, 0.5, 0], -1.25, {"eqlin": [2], "lower": [3.5, 0, 2]}),
    ),
    (
        (H3, [-7, -12, -15], [[1, 1, 1]], [3]),
        ([-25 / 7, 41 / 14, 51 / 14], -1321 / 28, {"ineqlin": [69 / 7]}),
    ),
    (
        (H3, [-7, -12, -15], [[1, 1, 1]], [3], [], [], [0, 0, 0]),
        ([0, 1.5, 1.5], -38.25, {"ineqlin": [12], "lower": [5, 0, 0]}),
    ),
]
I = np.eye(2)
FLAGGED = [
    (-2, (I, [0, 0], [[1, 0], [-1, 0]], [-1, -1])),
    (-2, (I, [0, 0], [[1, 1]], [-1], [], [], [0, 0], [1, 1])),
    (-2, (I, [0, 0], [], [], [[1, 1], [2, 2]], [1, 3])),
    (-2, (I, [0, 0], [], [], [], [], [1, 0], [0, 1])),
    (-3, (np.diag([1, 0]), [1, 1])),
    (-3, (np.diag([1, 0]), [1, 1], [[1, 1]], [1])),
    (-6, (np.diag([1, -1]), [1, 1])),
    (1, (I, [1, 1], [[1, 1]], [np.inf], [[1, 1], [2, 2]], [1, 2], [0, -np.inf], [0, np.inf])),
    (1, (np.diag([1, 0]), [1, 1], [], [], [], [], [-5, -5])),
]


def random_arguments(seed):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(2, 12), rng.integers(1, 12)
    M, A, Aeq = rng.normal(size=(n, n)), rng.normal(size=(m, n)), rng.normal(size=(seed % 2, n))
    x = rng.normal(size=n)
    b, lb = A @ x + rng.random(m), np.where(rng.random(n) < 0.3, -np.inf, x - rng.random(n))
    return M.T @ M + 0.1 * np.eye(n), 5 * rng.normal(size=n), A, b, Aeq, Aeq @ x, lb, x + 1


ALL = [given for given, _ in WORKED] + [given for _, given in FLAGGED]
ALL += [random_arguments(seed) for seed in range(20)]


def in_python(given):
    return quadprog(*given, options=QUIET)._asdict()


@pytest.fixture(scope="module")
def in_script(octave, tmp_path_factory):
    """One Octave solves every problem of this file, both ways."""
    folder = tmp_path_factory.mktemp("supplied")
    problems = {
        f"p{k}": {f"a{i}": np.asarray(value, float) for i, value in enumerate(given)}
        for k, given in enumerate(ALL)
    }
    write_variables(folder / "given.mat", problems)
    code = """
    for way = {'bridge', 'qp'}
      setenv('DUQUAD_QUADPROG', way{1});
      for [p, name] = load('given.mat')
        [r.x, r.fval, r.exitflag, r.output, r.lam] = quadprog(struct2cell(p){:});
        found.([way{1} name]) = r;
      end
    end
    save -v7 found.mat -struct found
    """
    assert in_octave(code, folder).stderr == ""
    found = read_variables(folder / "found.mat")
    return lambda way, given: next(found[f"{way}p{k}"] for k, p in enumerate(ALL) if p is given)


@pytest.fixture(params=["python", "bridge", "qp"])
def solver(request):
    if request.param == "python":
        return in_python
    return partial(request.getfixturevalue("in_script"), request.param)


def assert_close(ours, expected):
    np.testing.assert_allclose(np.ravel(ours), np.ravel(expected), atol=1e-6)


def test_the_worked_examples(solver):
    for given, (x, fval, multipliers) in WORKED:
        answer = solver(given)
        assert answer["exitflag"] == 1
        assert_close(answer["x"], x)
        assert_close(answer["fval"], fval)
        absent = {"ineqlin": [], "eqlin": [], "lower": [0] * len(x), "upper": [0] * len(x)}
        for name, expected in (absent | multipliers).items():
            assert_close(answer["lam"][name], expected)
        fields = "iterations algorithm constrviolation firstorderopt cgiterations message"
        assert set(answer["output"]) == {*fields.split(), "linearsolver"}


def test_exit_flags(solver):
    assert [solver(given)["exitflag"] for _, given in FLAGGED] == [flag for flag, _ in FLAGGED]


@pytest.mark.parametrize(("way", "who"), [("bridge", "DuQuad"), ("qp", "Octave's qp")])
def test_a_script_agrees_with_python_on_random_problems(in_script, way, who):
    for given in ALL[-20:]:
        ours, theirs = in_python(given), in_script(way, given)
        assert ours["exitflag"] == theirs["exitflag"] == 1
        assert who in theirs["output"]["algorithm"]
        assert_close(ours["x"], theirs["x"])
        for name, value in ours["lam"].items():
            assert_close(value, theirs["lam"][name])


def test_a_script_gets_no_flag_1_for_a_wrong_answer(octave, tmp_path):
    """A duquad_call.m in the current folder plays a Python that claims what it is told to."""
    (tmp_path / "duquad_call.m").write_text(
        "function [results, output] = duquad_call(varargin)\n"
        "global claim; results = [claim(1), {0, 1}, claim(2:5), {1e-8, []}]; output = struct();\n"
    )
    code = """
    global claim; warning('off', 'duquad:unverified');
    given = {eye(3), [-3; -1; 0], [1 1 0], 2, [0 0 1], 1, [-9; -9; -9], [9; 9; Inf]};
    none = zeros(3, 1);
    claims = {{[2; 0; 1], 1, -1, none, none},                1   % the truth
              {[2; 0; 1], 2, -1, none, none},                2   % not stationary
              {[3; 1; 1], 0, -1, none, none},               -8   % beyond the row
              {[2; 0; 0], 1, 0, none, none},                -8   % off the equality
              {[1; -1; 1], 2, -1, none, none},               2   % a multiplier on a slack row
              {[2; 0; 1], 1, -2, none, [0; 0; 1]},           2   % and on an absent bound
              {[9; -9; 1], 0, -1, [0; -10; 0], [-6; 0; 0]},  2   % negative multipliers
              {[NaN; 0; 1], 1, -1, none, none},             -8};
    for k = 1:rows(claims)
      claim = claims{k, 1};
      assert([k, nthargout(3, @quadprog, given{:})], [k, claims{k, 2}]);
    end
    """
    in_octave(code, tmp_path)


def test_qp_takes_what_it_used_to_fail_on_and_admits_a_failure(octave, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "qp.m").write_text("function qp()\nend\n")
    code = """
    setenv('DUQUAD_QUADPROG', 'qp'); e = cell(1, 7); quiet = optimset('Display', 'off');
    H = [2000 100; 100 500];
    assert(quadprog(H, -H * [1e-8; -1e-8], e{:}, quiet), [1e-8; -1e-8], 1e-14);
    assert(quadprog([2 0; 0 0], [-2; 1], [], [], [1 1], 3, [0; 0], [5; 5], [], quiet), ...
           [1.5; 1.5], 1e-7);
    [x, ~, flag] = quadprog(diag([1 1e-14]), [0; -1e-3]);
    assert(isempty(x) && flag == -8);
    cd mine; clear qp; fail('quadprog(1, 1)', 'qp.m hides');
    """
    assert "qp found no answer" in in_octave(code, tmp_path).stdout


def test_the_supplied_one_takes_matlabs_forms(octave, tmp_path):
    code = """
    opts = optimoptions('quadprog', 'Algorithm', 'active-set', 'Display', 'off');
    p = struct('H', speye(3), 'f', [-5 -5 -5], 'lb', [0 0 0], 'ub', [1 2 3], 'options', opts);
    [x, ~, flag, OUTPUT] = quadprog(p);
    assert([x; flag], [1; 2; 3; 1], 1e-9); assert(OUTPUT.iterations > 1);
    limits = {optimoptions(opts, 'MaxIterations', 1), optimoptions(opts, 'maxiter', 1), ...
              setfield(opts, 'MaxIter', 1), optimset('MaxIter', 1, 'Display', 'off'), ...
              setfield(optimoptions(@quadprog, 'Display', 'none', 'MaxIter', 9), 'MaxIter', 1)};
    for limit = limits
      assert(nthargout(3, @quadprog, setfield(p, 'options', limit{1})), 0);
    end
    assert(quadprog(eye(2), [1 1], [], [], [], [], 0, [], [], opts), [0; -1], 1e-9);
    assert(strfind(lastwarn(), 'lb has length 1'));
    assert(quadprog([2 2; 0 2], [-3 -3], [], [], [], [], [], [], [], opts), [1; 1], 1e-9);
    assert(nthargout(2, @lastwarn), 'optim:quadprog:HessianNotSym');
    assert(quadprog(eye(2), int8([1 1]), {}, '', [], [], [], [], [7 7 7], opts), [-1; -1], 1e-9);
    assert(strfind(lastwarn(), 'x0 has length 3'));
    [x, fval, flag, ~, lambda] = quadprog(-1, 1, [], [], [], [], [], [], [], opts);
    assert({x, fval, flag, lambda}, {[], [], -6, []});
    fail("quadprog(1)", 'got 1 arguments');
    fail("quadprog(eye(2), [1 1], eye(2), 1)", 'a scalar is not repeated');
    fail("optimoptions('quadprog', 'Dsplay', 'off')", 'Dsplay');
    """
    assert in_octave(code, tmp_path).stdout == ""


def test_the_supplied_ones_hide_no_others(octave, tmp_path):
    (tmp_path / "theirs").mkdir()
    for name in ("quadprog", "optimoptions"):
        (tmp_path / "theirs" / f"{name}.m").write_text(f"function x = {name}()\nx = 42;\nend\n")
    code = """
    ours = fileparts(which('duquad'));
    assert([quadprog(), optimoptions()], [42 42]);
    addpath(genpath(ours)); assert([quadprog(), optimoptions()], [42 42]);
    rmpath(ours); assert(isempty(strfind(path(), ours)));
    """
    assert in_octave(code, tmp_path, OCTAVE_PATH=tmp_path / "theirs").stderr == ""


def test_octave_forges_quadprog_wins_and_takes_our_options(octave, tmp_path):
    probe = [octave, "--norc", "--no-history", "--eval", "exit(isempty(pkg('list', 'optim')))"]
    if subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("Octave Forge's optim is not installed")
    code = """
    pkg load optim; assert(isempty(strfind(which('quadprog'), 'supplied')));
    opts = optimoptions('quadprog', 'Algorithm', 'active-set', 'Display', 'off');
    assert(quadprog(2, -8, 1, 1, [], [], [], [], 0, opts), 1, 1e-9);
    """
    in_octave(code, tmp_path)


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
def test_a_live_answer_has_the_signs_of_a_result(octave, form):
    H, c, A, _, _, _, lb, ub = random_arguments(4)
    A, inside = A[:5], (np.maximum(lb, ub - 2) + ub) / 2
    lb_hat, ub_hat = [0, -0.1, -np.inf, -0.1, -np.inf], [0, 0.1, 0.1, np.inf, np.inf]
    problem = duquad.Problem(form(H), c, form(A), A @ inside, lb_hat, ub_hat, lb, ub, constant=3)
    ours, theirs = duquad.solve(problem), engine_quadprog(problem, "octave")
    for name in ("z", "fopt", "lambda_rows", "lambda_bounds"):
        assert_close(getattr(theirs, name), getattr(ours, name))
    assert theirs.source.startswith("quadprog in Octave")


def test_a_live_answer_with_no_rows_or_no_solution(octave):
    assert_close(engine_quadprog(duquad.Problem([[2]], [-8]), "octave").z, 4)
    answer = engine_quadprog(duquad.Problem([[2]], [-8], lb=1, ub=0), "octave")
    assert (answer.exitflag, answer.z, answer.lambda_rows) == (-2, None, None)


def test_the_problem_struct_in_each_guise(tmp_path):
    (H, f, A, b), (x, _, _) = WORKED[0]
    fields = {"H": H, "f": f, "Aineq": A, "bineq": b, "solver": "quadprog", "options": QUIET}
    scipy.io.savemat(tmp_path / "p.mat", {"p": fields})
    for struct in (fields, SimpleNamespace(**fields), scipy.io.loadmat(tmp_path / "p.mat")["p"]):
        assert_close(quadprog(struct).x, x)


def test_sparse_matrices_and_bounds_given_as_matrices():
    answer = quadprog(sp.eye_array(4), [[-1, -3], [-2, -4]], ub=[[9, 1], [9, 9]], options=QUIET)
    assert_close(answer.x, [1, 2, 1, 4])
    assert_close(answer.lam.upper, [0, 0, 2, 0])
    assert answer.output.linearsolver == "sparse"


@pytest.mark.parametrize(
    ("given", "words", "x"),
    [
        ((I, [1, 1], [], [], [], [], 0), "lb has length 1", [0, -1]),
        ((I, [-1, -1], [], [], [], [], [], [0, 0, 0]), "ub has length 3", [0, 0]),
        ((I, [1, 1], [], [], [], [], [], [], [7]), "x0 has length 1", [-1, -1]),
        ((I, [1, 1], [], [], [], [], [], [], [7, np.nan]), "x0 is not finite", [-1, -1]),
        (([[2, 2], [0, 2]], [-3, -3]), "not symmetric", [1, 1]),
        (([], [1, -1], [], [], [], [], [0, 0], [1, 1]), "linear program", [0, 1]),
    ],
)
def test_matlabs_warnings(given, words, x):
    with pytest.warns(DuquadWarning, match=words) as caught:
        assert_close(quadprog(*given).x, x)
    assert len(caught) == 1


def test_crossed_bounds_return_x0_and_empties():
    x, fval, exitflag, output, lam = quadprog(I, [], lb=[1, 1], ub=[0, 2], x0=[3, 4])
    assert (x.tolist(), fval.size, exitflag, output.iterations, lam.size) == ([3, 4], 0, -2, 0, 0)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ((I, [1, 2, 3]), "^f is"),
        ((I, [1, np.nan]), r"^f\[1\]"),
        ((I, [1, 1], I, [1]), "a scalar is not repeated"),
        ((I, [1, 1], [], [], [[1, 1, 1]], [1]), "^Aeq is"),
        ((I, [1, 1], [], [], [], [], [0, np.nan]), r"^lb\[1\]"),
        (({"H": I, "f": [1, 1], "A": I, "b": [1, 1]},), "Aineq"),
        (({"H": I, "f": [1, 1], "solver": "linprog"},), "linprog"),
    ],
)
def test_bad_input_is_named_as_the_caller_named_it(given, words):
    with pytest.raises(ProblemError, match=words):
        quadprog(*given)


def test_options_under_old_and_new_names(capsys):
    given = random_arguments(1)
    late = optimoptions("quadprog", "Algorithm", "active-set")
    late.MaxIter = 1
    for options in ({"MaxIter": 1}, optimoptions(quadprog, MaxIterations=1.0), late):
        assert quadprog(*given, [], options).exitflag == 0
    assert capsys.readouterr().out.count("MaxIterations") == 3
    assert (late.MaxIterations, late.TolFun, optimoptions(late, "maxiter", 7).MaxIter) == (
        1,
        1e-8,
        7,
    )

    steps = [
        quadprog(
            *given, [], QUIET | {"MaxIter": 200, "TolFun": eps, "TolCon": eps}
        ).output.iterations
        for eps in (1e-1, 1e-10)
    ]
    assert steps[0] < steps[1]
    assert capsys.readouterr().out == ""
    assert quadprog(*given, [], {"OptimalityTolerance": 0, "Display": "iter"}).exitflag > 0
    assert "cost" in capsys.readouterr().out


def test_bad_options():
    for pairs in (("MaxIters", 5), ("Display", "of"), ("TolFun", -1), ("MaxIter", 1.5), ("TolX",)):
        with pytest.raises(SettingError, match=pairs[0]):
            optimoptions("quadprog", *pairs)
    with pytest.warns(DuquadWarning, match="MaxFunEvls"):
        quadprog(
            I,
            [1, 1],
            options={"MaxFunEvls": 10, "MaxFunEvals": 10, "Jacobian": [], "LargeScale": "off"},
        )
