"""What `save` writes comes back, here and in Octave, and nothing is ever lost to it."""

import shutil

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from duquad import FileError, Problem, duquad, load, save, solve
from duquad.files import read_qp, read_variables

from support.qp_files import (
    KNOWN,
    OPTIMUM,
    PARTS,
    SAVED,
    TOOLBOX,
    assert_same_qp,
    dense,
    random_parts,
    run_octave,
    write_mat,
)


def test_random_problems_come_back_bit_for_bit(tmp_path):
    for seed in range(40):
        problem = Problem(**random_parts(seed), constant=seed / 7)
        save(tmp_path / "qp.mat", problem)
        again = load(tmp_path / "qp.mat")
        for name in PARTS:
            assert np.array_equal(dense(getattr(again, name)), dense(getattr(problem, name)))
        assert sp.issparse(again.H) == sp.issparse(problem.H)


def test_a_large_finite_limit_stays_finite(tmp_path):
    save(tmp_path / "qp.mat", KNOWN.replace(ub=1e25))
    assert load(tmp_path / "qp.mat").ub.tolist() == [1e25] * 3


def test_octave_loads_doubles_in_columns_under_the_toolboxs_names(tmp_path, octave):
    problem = KNOWN.replace(H=sp.csr_array(KNOWN.H.astype(int)), A=sp.csr_array(KNOWN.A))
    save(tmp_path / "solved.mat", problem, solve(problem))
    save(tmp_path / "toolbox.mat", KNOWN, duquad(**TOOLBOX), opt={"algorithm": 3}, z0=[0, 0, 0])
    script = """
        load solved.mat
        assert(issparse(H) && issparse(A) && isa(H, 'double') && duquad_format == 1);
        assert(zopt, [-1; 2; 0], 1e-6); assert(fopt, zopt' * H * zopt / 2 + c' * zopt, 1e-9);
        assert(H * zopt + c + A' * (lambda1 - lambda2) + lambda_bounds, zeros(3, 1), 1e-6);
        assert(exitflag, 1); assert(output.status, 'solved'); assert(ub, [2; Inf; 3]);
        load toolbox.mat
        assert(output.algorithm, 'DFGM last');
        assert(size(output.ds_vector), [output.iterations 1]);
        assert(isa(output.iterations, 'double') && isa(opt.maxiter_outer, 'double'));
    """
    run_octave(octave, tmp_path, script)
    assert read_qp(tmp_path / "toolbox.mat").opt["algorithm"] == 3


def test_a_result_can_be_saved_alone(tmp_path):
    save(tmp_path / "answer.mat", solve(KNOWN))
    assert read_variables(tmp_path / "answer.mat")["zopt"] == pytest.approx(OPTIMUM, abs=1e-6)


def test_the_input_is_never_written_over(tmp_path):
    theirs = shutil.copy(SAVED / "whole_workspace.mat", tmp_path / "theirs.mat")
    save(ours := tmp_path / "ours.mat", KNOWN)
    for path, contents in ((theirs, [KNOWN, solve(KNOWN)]), (ours, [solve(KNOWN)])):
        before = path.read_bytes()
        with pytest.raises(FileError, match="overwrite=True"):
            save(path, *contents)
        assert path.read_bytes() == before
    save(theirs, KNOWN, overwrite=True)
    assert "note" not in read_variables(theirs)


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    save(tmp_path / "qp.mat", KNOWN)

    def fill_the_disk(file, *_, **__):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(scipy.io, "savemat", fill_the_disk)
    with pytest.raises(FileError, match=r"qp\.mat: No space left"):
        save(tmp_path / "qp.mat", KNOWN.replace(c=None))
    assert [path.name for path in tmp_path.iterdir()] == ["qp.mat"]
    assert_same_qp(load(tmp_path / "qp.mat"), KNOWN)


def test_a_newer_format_is_refused(tmp_path):
    with pytest.raises(FileError, match="newer DuQuad"):
        load(write_mat(tmp_path / "qp.mat", TOOLBOX | {"duquad_format": 2}))


def test_mistakes_are_named(tmp_path):
    for arguments, cause in [
        ((tmp_path / "qp.npz", KNOWN), r"end in \.mat"),
        ((tmp_path / "none" / "qp.mat", KNOWN), r"qp\.mat: "),
        ((KNOWN, tmp_path / "qp.mat"), "a path, then a Problem"),
        ((tmp_path / "qp.mat", KNOWN, solve(Problem(1, 1))), "sizes differ"),
    ]:
        with pytest.raises(FileError, match=cause):
            save(*arguments)
    assert not list(tmp_path.iterdir())


def test_a_file_of_format_1_still_opens_whole():
    """Never write this file again: it stands for the files that users have saved."""
    saved = read_qp(SAVED.parent / "format_1.mat")
    A = sp.csr_array([[1.0, 1.0]])
    assert_same_qp(
        saved.problem, Problem([[2, 0], [0, 4]], [-4, -8], A, 1, None, 0, 0, [1e20, 9], 5)
    )
    assert (saved.z0.tolist(), saved.opt["algorithm"]) == ([0.5, 0.5], 0)
    assert saved.variables["zopt"] == pytest.approx([0, 1])
    assert saved.variables["fopt"] == pytest.approx(-1)
