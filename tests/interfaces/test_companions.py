"""linprog and lsqlin, in Python and in a script; fmincon; and the options of them all."""

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp

from duquad import ProblemError, linprog, lsqlin, optimoptions
from duquad.interfaces.optimoptions import NAMES

from support.octave import in_octave

QUIET = {"Display": "off"}


def balance(gradient, A, Aeq, lam):
    return gradient + A.T @ lam.ineqlin + Aeq.T @ lam.eqlin - lam.lower + lam.upper


def test_linprog_agrees_with_scipy_and_ends_at_a_vertex():
    flags = set()
    for seed in range(60):
        rng = np.random.default_rng(seed)
        n, m = rng.integers(2, 10, 2)
        A, Aeq, (f, x) = (rng.integers(-3, 4, (rows, n)) * 1.0 for rows in (m, 1, 2))
        b = A @ x + rng.integers(-2, 5, m)
        lb, ub = np.where(rng.random((2, n)) < 0.6, [x - 2, x + 2], [[-np.inf], [np.inf]])
        ours = linprog(f, A, b, Aeq, Aeq @ x, lb, ub, QUIET)
        theirs = scipy.optimize.linprog(
            f, A, b, Aeq, Aeq @ x, np.c_[lb, ub], options={"presolve": False}
        )
        flags.add(ours.exitflag)
        assert ours.exitflag == {0: 1, 2: -2, 3: -3}[theirs.status]
        if ours.exitflag == 1:
            assert ours.fval == pytest.approx(theirs.fun, abs=1e-6)
            np.testing.assert_allclose(balance(f, A, Aeq, ours.lam), 0, atol=1e-6)
        else:
            assert ours.x.size == ours.fval.size == 0
    assert flags == {1, -2, -3}


def test_an_assignment_with_ties_is_a_permutation():
    costs = np.random.default_rng(0).integers(1, 3, (8, 8))
    sums = np.vstack([np.kron(np.eye(8), np.ones(8)), np.kron(np.ones(8), np.eye(8))])
    problem = {"f": costs, "Aeq": sums, "beq": np.ones(16), "lb": 0 * costs, "options": QUIET}
    x, fval, *_ = linprog(problem | {"solver": "linprog"})
    np.testing.assert_allclose(x, x.round(), atol=1e-6)
    assert fval == pytest.approx(costs[scipy.optimize.linear_sum_assignment(costs)].sum())


@pytest.mark.parametrize("shape", [(20, 6), (4, 9), (7, 1), (1, 3)])
@pytest.mark.parametrize("form", [np.asarray, sp.csc_array])
def test_lsqlin_agrees_with_scipy(shape, form):
    rng = np.random.default_rng(1)
    C, d, none = rng.normal(size=shape), rng.normal(size=shape[0]), np.zeros((0, shape[1]))
    x, resnorm, residual, flag, _, lam = lsqlin(form(C), d, lb=np.zeros(shape[1]), options=QUIET)
    assert flag == 1
    peer = scipy.optimize.lsq_linear(C, d, (0, np.inf), "bvls")
    assert resnorm == pytest.approx(2 * peer.cost, abs=1e-7)
    np.testing.assert_allclose(residual, C @ x - d, atol=1e-12)
    np.testing.assert_allclose(balance(C.T @ residual, none, none, lam), 0, atol=1e-6)


def test_lsqlin_keeps_the_digits_that_the_normal_equations_lose():
    C = np.vander(np.linspace(0, 1, 40), 11)
    x = np.cos(np.arange(11))
    answer = lsqlin(C, C @ x, Aeq=C[:1], beq=C[:1] @ x, ub=x + 1, options=QUIET)
    assert answer.exitflag == 1
    np.testing.assert_allclose(answer.x, x, atol=1e-6)


@pytest.mark.parametrize(
    ("solver", "given", "words"),
    [
        (lsqlin, (np.eye(2), [1, 2, 3]), "^C is 2 by 2; expected 3 rows"),
        (lsqlin, (np.eye(2), [1, np.nan]), "^d holds NaN"),
        (lsqlin, ([], []), "^C is empty"),
        (lsqlin, ({"C": 1, "f": 1},), "expected C and d"),
        (linprog, ([1, 1], [[1, 1, 1]], [1]), "^A is 1 by 3"),
        (linprog, ([1, np.nan],), r"^f\[1\]"),
    ],
)
def test_bad_input_is_named(solver, given, words):
    with pytest.raises(ProblemError, match=words):
        solver(*given)


def test_linprog_and_lsqlin_in_a_script(octave, tmp_path):
    code = """
    o = optimoptions('linprog', 'Algorithm', 'dual-simplex', 'Display', 'none');
    given = {[-5 -4 -6], [1 -1 1; 3 2 4; 3 2 0], [20 42 30], [], [], [0 0 0], []};
    problem = cell2struct([given, {o}], {'f' 'Aineq' 'bineq' 'Aeq' 'beq' 'lb' 'ub' 'options'}, 2);
    for call = {[given, {o}], [given, {[1 1 1], o}], {problem}}
      [x, fval, flag, ~, lambda] = linprog(call{1}{:});
      assert([x; fval; flag], [0; 15; 3; -78; 1], 1e-7);
      assert([lambda.ineqlin, lambda.lower], [0 1; 1.5 0; 0.5 0], 1e-7);
    end
    assert(linprog([], [], [], [1 1; 1 -1], [4 2], [], [], o), [3; 1], 1e-7);
    assert(nthargout(1:3, @linprog, -1, [], [], [], [], 0, [], o), {[], [], -3});
    assert(nthargout(1:3, @linprog, 1, 1, -1, [], [], 0, [], o), {[], [], -2});

    o = optimoptions('lsqlin', 'Display', 'off');
    e = cell(1, 5);
    [x, resnorm, residual, flag, ~, lambda] = lsqlin(eye(2), [2 2], [1 1], 2, e{:}, o);
    assert([x; resnorm; residual; flag; lambda.ineqlin], [1; 1; 2; -1; -1; 1; 1], 1e-7);
    [x, ~, ~, flag] = lsqlin(struct('C', [1; 2; 3], 'd', [2; 4; 6], 'ub', 1, 'options', o));
    assert([x, flag], [1, 1], 1e-7);
    """
    done = in_octave(code, tmp_path)
    assert done.stdout + done.stderr == ""


def test_fmincon(octave, tmp_path):
    """The numbered problems, with their optima, are from Hock and Schittkowski's collection."""
    (tmp_path / "bowl.m").write_text(
        "function [f, g] = bowl(x, centre)\nf = sum((x - centre).^2); g = 2 * (x - centre);\n"
    )
    code = """
    o = optimoptions('fmincon', 'Algorithm', 'sqp', 'Display', 'off'); e = cell(1, 6);
    [x, fval, flag, output, lambda, grad] = fmincon(@(x) x(1) * x(4) * sum(x(1:3)) + x(3), ...
        [1 5 5 1], e{1:4}, ones(1, 4), 5 * ones(1, 4), @(x) deal(25 - prod(x), x * x' - 40), o);
    assert([fval, flag, size(x)], [17.0140173, 1, 1, 4], 1e-5);  % 71
    assert(grad - lambda.ineqnonlin * prod(x) ./ x' + 2 * lambda.eqnonlin * x', lambda.lower, 1e-4);
    [~, fval] = fmincon(@(x) x(1) - x(2), [-10; 10], e{:}, ...
                        @(x) deal(x' * [3 -1; -1 1] * x - 1, []), o);
    assert(fval, -1, 1e-5);  % 10, from an infeasible start

    % A pressure vessel, whose constraints differ in scale by eight powers of ten.
    cost = @(x) 0.6224 * prod(x([1 3 4])) + 1.7781 * x(2) * x(3)^2 + ...
                x(1)^2 * [19.84 3.1661] * x(3:4);
    volume = @(x) deal(1296000 - pi * x(3)^2 * (x(4) + 4 / 3 * x(3)), []);
    [~, fval] = fmincon(cost, [1; 1; 50; 100], [-eye(2), [0.0193 0; 0.00954 0]], [0 0], [], [], ...
                        [0 0 10 10], [99 99 200 200], volume, o);
    assert(fval, 5885.3328, 1e-3);

    % Undefined at the start's bounds, with a repeated equality.
    x = fmincon(@(x) x' * log(x), [1; 0; 0; 0], [], [], ones(2, 4), [1 1], zeros(4, 1), [], [], o);
    assert(x, ones(4, 1) / 4, 1e-5);
    [x, ~, ~, output, lambda, ~, hessian] = fmincon('bowl', [3; 3], [1 1], 1, e{1:5}, ...
        optimoptions(o, 'SpecifyObjectiveGradient', true), [1; 1]);
    assert([x; lambda.ineqlin; hessian(:)], [0.5; 0.5; 1; 2; 0; 0; 2], 1e-5);
    problem = struct('objective', @(X) norm(X - magic(2), 'fro')^2, 'x0', zeros(2), 'options', o);
    assert(fmincon(problem), magic(2), 1e-5);

    flag = @(varargin) nthargout(3, @fmincon, varargin{:});
    assert(flag(@sum, [0 0], [1 0; -1 0], [-1 -1], e{1:5}, o), -2);
    assert(flag(@(x) -x(1), [0 0], e{:}, [], o), -3);
    assert(flag(@(x) 100 * (x(2) - x(1)^2)^2 + (1 - x(1))^2, [-1 1], e{:}, [], ...
                optimset('MaxIter', 2, 'Display', 'off')), 0);
    fail("fmincon(@(x) x^2 + [0](1 + (x < 0.5)), 1)", 'out of bound');
    fail("fmincon(@sum, [1 1], [1 1 1], 1)", 'fmincon: A is');
    """
    done = in_octave(code, tmp_path)
    assert done.stdout + done.stderr == ""


def test_the_usual_option_names_raise_no_warning(octave, tmp_path):
    code = """
    old = fieldnames(duquad_optimset_names())';
    for name = old, assert(optimget(optimset(name{1}, 1), name{1}), 1); end
    o = optimset('Algorithm', 'interior-point-convex', 'LargeScale', 'off', 'TolCon', 1e-8, ...
                 'MaxFunEvals', 100, 'Display', 'off');
    for options = {o, optimset(optimset('quadprog'), o), optimoptions('quadprog', o)}
      assert(quadprog(1, -1, [], [], [], [], [], [], [], options{1}), 1, 1e-8);
    end
    o = optimoptions(@fminunc, 'MaxIterations', 1, 'SpecifyObjectiveGradient', false);
    assert(nthargout(3, @fminunc, @(x) cosh(x - 3), 0, o), 0);
    cd(fullfile(fileparts(which('optimoptions')), 'private'));
    [old, new] = option_names(); printf('%s ', old{:}, new{:});
    """
    done = in_octave(code, tmp_path)
    assert done.stderr == ""
    assert {*done.stdout.lower().split(), "solvername"} == set(NAMES)
    assert optimoptions(linprog, Algorithm="dual-simplex").Algorithm == "dual-simplex"
