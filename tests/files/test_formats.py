"""Every format gives back what was put in."""

import gzip
import importlib.resources
import importlib.util
import shutil

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from duquad import DuquadWarning, FileError, Problem, load
from duquad.files import read_variables

from support.qp_files import (
    KNOWN,
    SAVED,
    TOOLBOX,
    assert_same_qp,
    dense,
    random_parts,
    run_octave,
    write_mat,
    write_v73,
)

SEEDS = range(30)

QPS = """NAME          SMALL
ROWS
 N  COST
 L  R1
 G  R2
 E  R3
COLUMNS
    X1        COST      -8.0           R1        1.0
    X1        R2        1.5            R3        2.0
    X2        COST      -30.0          R1        2.0
    X2        R2        -1e-11
    X3        COST      -3.0           R3        1e16
RHS
    RHS       COST      -9.0           R1        3.5
    RHS       R2        -4.0
RANGES
    RNG       R3        2.5
BOUNDS
 LO BND       X1        -1.0
 UP BND       X1        2.0
 MI BND       X2
 UP BND       X3        3.0
QUADOBJ
    X1        X1        6.0
    X1        X2        2.5
    X2        X2        5.0
    X3        X3        4.0
ENDATA
"""
QPS_PROBLEM = Problem(
    [[6, 2.5, 0], [2.5, 5, 0], [0, 0, 4]],
    [-8, -30, -3],
    [[1, 2, 0], [1.5, -1e-11, 0], [2, 0, 1e16]],
    lb_hat=[-np.inf, -4, 0],
    ub_hat=[3.5, np.inf, 2.5],
    lb=[-1, -np.inf, 0],
    ub=[2, np.inf, 3],
    constant=9,
)


@pytest.mark.parametrize(
    "options", [{"format": "4"}, {"oned_as": "row"}, {"do_compression": True, "oned_as": "column"}]
)
def test_random_problems_round_trip_through_mat_files(tmp_path, options):
    for seed in SEEDS:
        parts = random_parts(seed)
        assert_same_qp(load(write_mat(tmp_path / "qp.mat", parts, **options)), Problem(**parts))


@pytest.mark.parametrize("write", [np.savez, np.savez_compressed])
def test_random_problems_round_trip_through_npz(tmp_path, write):
    for seed in SEEDS:
        parts = random_parts(seed)
        stored = {
            name: dense(part) if 0 not in part.shape else None for name, part in parts.items()
        }
        write(tmp_path / "qp.npz", **stored)
        assert_same_qp(load(tmp_path / "qp.npz"), Problem(**parts))


def assert_holds_random_problems(path):
    """One file holds them all, since each reading of these formats starts a process."""
    variables = read_variables(path)
    for seed in SEEDS:
        assert_same_qp(Problem(**variables[f"p{seed}"]), Problem(**random_parts(seed)))


def test_random_problems_round_trip_through_v73(tmp_path):
    structs = {f"p{seed}": random_parts(seed) for seed in SEEDS}
    assert_holds_random_problems(write_v73(tmp_path / "qp.mat", structs))


def test_random_problems_round_trip_through_octave(tmp_path, octave):
    for seed in SEEDS:
        write_mat(tmp_path / f"{seed}.mat", random_parts(seed))
    script = f"""
        for k = 0:{SEEDS[-1]}
            p = load(sprintf('%d.mat', k));
            all.(sprintf('p%d', k)) = p;
            for format = {{'-text', '-v6', '-v7'}}
                save(format{{1}}, sprintf('%d%s', k, format{{1}}), '-struct', 'p');
            end
        end
        save -binary binary -struct all
        save -hdf5 hdf5 -struct all
        save -zip zipped -struct all
    """
    run_octave(octave, tmp_path, script)
    for seed in SEEDS:
        for ending in ("-text", "-v6", "-v7"):
            assert_same_qp(load(tmp_path / f"{seed}{ending}"), Problem(**random_parts(seed)))
    for name in ("binary", "hdf5", "zipped"):
        assert_holds_random_problems(tmp_path / name)


def test_a_v73_qp_with_square_sparse_and_empty_parts(tmp_path):
    parts = TOOLBOX | {"H": sp.csc_array(TOOLBOX["H"]), "lb_hat": np.zeros((0, 0)), "z0": []}
    assert not np.array_equal(parts["A"], parts["A"].T)
    problem = load(write_v73(tmp_path / "qp.mat", {"problem": parts}))
    assert_same_qp(problem, KNOWN)
    assert sp.issparse(problem.H)


def test_v73_files_of_matlab_are_read_as_far_as_no_qp(shared):
    paths = sorted((shared / "data" / "v73").glob("*.mat"))
    assert len(paths) == 6
    for path in paths:
        with pytest.raises(FileError, match=r"no QP here; it holds \w+ \("):
            load(path)
    arrays = read_variables(shared / "data" / "v73" / "array.mat")
    assert (arrays["a2x2"].tolist(), arrays["string"]) == ([[1, 3], [4, 2]], "string")


def assert_same_value(found, expected):
    if isinstance(expected, dict):
        assert found.keys() == expected.keys()
        found, expected = [found[name] for name in expected], list(expected.values())
    if isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_same_value(*pair)
    else:
        np.testing.assert_array_equal(dense(found), dense(expected), strict=False)


def test_octave_text_gives_what_v6_and_v7_give_for_every_class(tmp_path, octave):
    script = r"""
        I = eye(3); [~, ~, pivots] = lu([1 2 3; 4 5 6; 7 8 10]);
        diagonal = 2 * eye(2, 3); by_columns = I(:, [2 3 1]); found = find([1 0 1]);
        ranges = {0:0.3:1, 0:0.1:0.3, 5:-1:1, -(0:2), 1:0, 1.8:0.05:1.9, 0 * (1:3)};
        far = 1e9:0.1:1e9+0.3;
        nested = {1, 'ab'; [1 2 3], {}}; records = struct('x', {1, 2}, 'y', {'a', 'b'});
        trap = sprintf('one\n# name: H\nthree'); accents = "héllo"; chars = ['ab'; 'cd'];
        block = reshape(1:8, 2, 2, 2); narrow = int8([1 2; 3 4]); single_one = single([0.1 0.2]);
        truth = [true false; false true]; flag = true; complexes = {1+2i, [1+2i 3], sparse([1i 0])};
        holder.mask = sparse(logical([1 0 1; 0 1 1])); holder.none = []; holder.text = '';
        empties = {zeros(0, 3), zeros(3, 0), sparse(2, 2), struct()}; special = [NA NaN -Inf];
        global shared_one; shared_one = 4;
        save -v6 v6; save -v7 v7;
        H = 1; handle = @(x) x + H; plain = @sin; clear H; last = 1;
        save -text text
    """
    run_octave(octave, tmp_path, script)
    text = read_variables(tmp_path / "text")
    assert (text.pop("handle"), text.pop("plain"), text.pop("last")) == (None, None, 1)
    assert text["by_columns"].tolist() == [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    assert text["records"] == [{"x": 1, "y": "a"}, {"x": 2, "y": "b"}]
    assert (text["accents"], text["complexes"][0]) == ("héllo", 1 + 2j)
    for name in ("v6", "v7"):
        assert_same_value(text, read_variables(tmp_path / name))


def test_every_sound_file_among_scipys_samples_is_read():
    """MATLAB wrote most of them, from 4.2 to 8, in both byte orders."""
    folder = importlib.resources.files("scipy.io.matlab") / "tests" / "data"
    samples = sorted(path for path in folder.glob("test*.mat") if "hdf5" not in path.name)
    if not samples:
        pytest.skip("this SciPy was installed without its samples")
    for path in samples:
        names = [name for name in scipy.io.loadmat(path) if name[0] != "_"]
        assert list(read_variables(path)) == names


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "  \n").encode(),
        lambda text: text.replace("#", "%").encode(),
        lambda text: ("Für Anna\n" + text).encode("latin-1"),
        lambda text: gzip.compress(text.encode()),
    ],
)
@pytest.mark.parametrize("name", ["toolbox_octave_text.mat", "quadprog_struct_octave_text.mat"])
def test_octave_text_survives_editors(tmp_path, name, change):
    (tmp_path / "qp").write_bytes(change((SAVED / name).read_text()))
    assert_same_qp(load(tmp_path / "qp"), KNOWN)


def test_formats_are_told_by_content(tmp_path):
    assert_same_qp(load(shutil.copy(SAVED / "toolbox_v4.mat", tmp_path / "qp.npz")), KNOWN)
    np.savez(tmp_path / "qp", **TOOLBOX)
    assert_same_qp(load((tmp_path / "qp.npz").rename(tmp_path / "qp.mat")), KNOWN)


def test_without_octave_its_binary_format_gets_the_line_that_mends_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(FileError, match="save -v7"):
        load(SAVED / "toolbox_octave_binary.mat")


def test_octave_is_not_given_code_to_run(tmp_path, octave):
    run_octave(octave, tmp_path, "H = eye(2); c = [1; 2]; f = @(x) x; save -binary qp.mat")
    with pytest.raises(FileError, match=r"anonymous function.*save -text"):
        load(tmp_path / "qp.mat")


def test_a_missing_library_gets_its_install_line(tmp_path, monkeypatch):
    path = write_v73(tmp_path / "qp.mat", TOOLBOX)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(FileError, match="pip install h5py"):
        load(path)


def test_qps(tmp_path):
    (tmp_path / "qp.gz").write_bytes(gzip.compress(QPS.replace("\n", "\r\n").encode("utf-8-sig")))
    assert_same_qp(load(tmp_path / "qp.gz"), QPS_PROBLEM)


def test_an_mps_maximisation_is_negated(tmp_path):
    linear = QPS[: QPS.index("QUADOBJ")].replace("ROWS", "OBJSENSE\n    MAX\nROWS") + "ENDATA\n"
    (tmp_path / "lp.mps").write_text(linear)
    with pytest.warns(DuquadWarning, match="maximisation"):
        problem = load(tmp_path / "lp.mps")
    assert_same_qp(problem, QPS_PROBLEM.replace(H=None, c=-QPS_PROBLEM.c, constant=-9))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" MI BND", " BV BND", "integer variables"),
        ("X2        R2", "X2        R9", '"R9" in COLUMNS section is not defined'),
        ("1.5", "1,5", "1,5"),
        ("ENDATA\n", "", "cut short"),
        ("ENDATA", "    X2        X1        2.4\nENDATA", "both triangles"),
        ("QUADOBJ", "QCMATRIX R1", "quadratic constraints"),
        ("QUADOBJ", "QSECTION R1", "quadratic constraints"),
    ],
)
def test_a_qps_file_is_never_read_in_part(tmp_path, old, new, cause):
    (tmp_path / "qp.qps").write_text(QPS.replace(old, new))
    with pytest.raises(FileError, match=cause):
        load(tmp_path / "qp.qps")


def test_a_random_problem_round_trips_through_qps(tmp_path):
    """Written here from the format's definition, with all the digits."""
    rng = np.random.default_rng(0)
    n, m = 7, 5
    half, rows = np.triu(rng.standard_normal((n, n))), rng.standard_normal((m, n))
    cost, upper, lower = rng.standard_normal(n), rng.standard_normal(m), rng.standard_normal(n)
    hessian = half + half.T
    lines = ["NAME random", "ROWS", " N cost", *(f" L r{i}" for i in range(m)), "COLUMNS"]
    for j in range(n):
        lines += [f" x{j} cost {cost[j]}", *(f" x{j} r{i} {rows[i, j]}" for i in range(m))]
    lines += ["RHS", *(f" rhs r{i} {upper[i]}" for i in range(m))]
    lines += ["BOUNDS", *(f" LO bnd x{j} {lower[j]}" for j in range(n))]
    lines += ["QMATRIX", *(f" x{j} x{i} {hessian[i, j]}" for j, i in np.ndindex(n, n)), "ENDATA"]
    (tmp_path / "qp.qps").write_text("\n".join(lines))
    assert_same_qp(load(tmp_path / "qp.qps"), Problem(hessian, cost, rows, upper, lb=lower))
