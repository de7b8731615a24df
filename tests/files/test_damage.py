"""A damaged or oversized file gives our own error, at once and in little memory."""

import contextlib
import gzip
import io
import os
import struct
import sys
import tracemalloc
import warnings
import zipfile
import zlib

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

from duquad import DuquadWarning, FileError, SettingError, load
from duquad.files import child, read_variables
from duquad.files.values import MemoryAllowance

from support.qp_files import KNOWN, SAVED, TOOLBOX, assert_same_qp, write_mat, write_v73

ODD_WORDS = [b"-1", b"0", b"99999999999", b"1e400", b"NaN", b"1,5", b"#", b"\n", b"\xff", b"cell"]


def damaged_copies(content, count, seed):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        copy = bytearray(content)
        for _ in range(rng.integers(1, 4)):
            at, how = rng.integers(len(copy) + 1), rng.integers(8)
            if how == 0:
                del copy[at:]
            elif how == 1:
                del copy[at : at + rng.integers(1, 20)]
            elif how == 2:
                copy[at : at + 1] = ODD_WORDS[rng.integers(len(ODD_WORDS))]
            else:
                copy[at : at + 1] = [rng.integers(20 if how < 6 else 256)]
        yield bytes(copy)


def samples(folder):
    extras = {"notes": np.array([1.0, "text", {"z": 1j}], object), "A": sp.csc_array(TOOLBOX["A"])}
    np.savez(folder / "qp.npz", **TOOLBOX, z0=None)
    return [
        *(SAVED / f"{name}.mat" for name in ("toolbox_v4", "toolbox_v6", "quadprog_struct")),
        *SAVED.glob("*_text.mat"),
        write_mat(folder / "struct.mat", {"qp": TOOLBOX | extras}),
        write_mat(folder / "v4.mat", TOOLBOX | {"A": extras["A"]}, format="4"),
        folder / "qp.npz",
    ]


def test_damaged_files_only_ever_give_our_own_error(tmp_path):
    for seed, sample in enumerate(samples(tmp_path)):
        refused = 0
        for content in damaged_copies(sample.read_bytes(), 150, seed):
            (tmp_path / "damaged").write_bytes(content)
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", DuquadWarning)
                try:
                    load(tmp_path / "damaged")
                except FileError as error:
                    assert str(error).isprintable()
                    refused += 1
        assert refused > 60


def test_octave_text_with_a_line_lost_or_doubled_is_never_misread(tmp_path):
    for sample in SAVED.glob("*_text.mat"):
        lines = sample.read_text().splitlines(keepends=True)
        for i in range(len(lines)):
            for changed in (lines[:i] + lines[i + 1 :], lines[: i + 1] + lines[i:]):
                (tmp_path / "qp").write_text("".join(changed))
                with contextlib.suppress(FileError):
                    assert_same_qp(load(tmp_path / "qp"), KNOWN)


def test_damaged_octave_text_names_the_line(tmp_path):
    text = (SAVED / "toolbox_octave_text.mat").read_text()
    (tmp_path / "qp").write_text(text.replace(" -30\n", " -30,5\n"))
    with pytest.raises(FileError, match=r"line 15: c should have 3x1 numbers .*-30,5"):
        load(tmp_path / "qp")


def test_octave_text_that_ends_inside_a_number_gets_a_warning(tmp_path):
    (tmp_path / "qp").write_text("# name: H\n# type: scalar\n2\n# name: c\n# type: scalar\n3.1")
    with pytest.warns(DuquadWarning, match="cut short"):
        load(tmp_path / "qp")


def v6_with(folder, value, old, new):
    """A v6 file whose first run of the 32-bit integers `old` has become `new`."""
    content = write_mat(folder / "sound.mat", {"H": value}).read_bytes()
    old, new = (struct.pack(f"={len(numbers)}i", *numbers) for numbers in (old, new))
    assert old in content[128:]
    return content[:128] + content[128:].replace(old, new, 1)


def octave_text(kind, rest):
    return f"# name: H\n# type: {kind}\n{rest}\n".encode()


def huge_npz(_folder):
    header, archive = io.BytesIO(), io.BytesIO()
    fields = {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**5)}
    np.lib.format.write_array_header_1_0(header, fields)
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("H.npy", header.getvalue())
    return archive.getvalue()


def huge_v7(_folder):
    packed = zlib.compress(struct.pack("=2I", 14, 4 * 10**9) + bytes(10**6))
    header = (SAVED / "toolbox_v7.mat").read_bytes()[:128]
    return header + struct.pack("=2I", 15, len(packed)) + packed


HUGE = {
    "v6 matrix": lambda folder: v6_with(folder, np.ones((2, 3)), (2, 3), (10**5, 10**5)),
    "v6 cell": lambda folder: v6_with(folder, np.ones((2, 3), object), (2, 3), (10**4, 10**4)),
    "v6 struct": lambda folder: v6_with(folder, {}, (8, 1, 1), (8, 10**5, 10**4)),
    "v6 sparse": lambda folder: v6_with(folder, sp.csc_array((7, 3)), (7, 3), (2 * 10**9, 3)),
    "v7": huge_v7,
    "v4 sparse": lambda _: struct.pack("=5i2s3d", 2, 1, 3, 0, 2, b"H", 2e9, 2e9, 0),
    "npz": huge_npz,
    "text matrix": lambda _: octave_text("matrix", "# rows: 100000\n# columns: 100000\n1"),
    "text sparse": lambda _: octave_text(
        "sparse matrix", "# nnz: 0\n# rows: 2000000000\n# columns: 2000000000"
    ),
    "text range": lambda _: octave_text("double_range", "0 1e15 1"),
    "text struct": lambda _: octave_text("struct", "# ndims: 2\n 99999 99999\n# length: 0"),
}


@pytest.mark.parametrize("kind", HUGE)
def test_a_small_file_that_declares_a_huge_matrix_is_refused_unallocated(tmp_path, kind):
    (tmp_path / "huge").write_bytes(HUGE[kind](tmp_path))
    tracemalloc.start()
    try:
        with pytest.raises(FileError, match=r"limit of 2000 MB.*--max-megabytes"):
            load(tmp_path / "huge")
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("n", "cause"), [(10**6, "limit of 2000 MB"), (10**4, "holds no data")])
def test_a_huge_v73_matrix_is_refused(tmp_path, n, cause):
    with h5py.File(write_v73(tmp_path / "qp.mat", {}), "r+") as file:
        file.create_dataset("H", (n, n), float, chunks=True).attrs["MATLAB_class"] = b"double"
    with pytest.raises(FileError, match=cause):
        load(tmp_path / "qp.mat")


def test_a_v73_file_that_holds_itself_or_is_cut_is_refused(tmp_path):
    path = write_v73(tmp_path / "qp.mat", {"qp": TOOLBOX})
    with h5py.File(path, "r+") as file:
        file["qp/again"] = file["qp"]
    with pytest.raises(FileError, match="more than 50 deep"):
        load(path)
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(FileError, match="cut short"):
        load(path)


def test_octave_binary_that_is_cut_or_declares_a_huge_matrix_is_refused(tmp_path, octave):
    content = (SAVED / "toolbox_octave_binary.mat").read_bytes()
    huge = content.replace(struct.pack("<3i", -2, 3, 3), struct.pack("<3i", -2, 10**6, 10**6), 1)
    for changed in (content[:100], huge):
        (tmp_path / "qp.mat").write_bytes(changed)
        with pytest.raises(FileError, match="damaged or cut short"):
            load(tmp_path / "qp.mat")


@pytest.mark.parametrize(
    ("code", "cause"),
    [("import time; time.sleep(60)", "did not end"), ("import os; os._exit(3)", "crashed")],
)
def test_a_reader_that_hangs_or_dies_is_an_error(tmp_path, monkeypatch, code, cause):
    if "sleep" in code:
        monkeypatch.setattr(child, "SECONDS_TO_START", 0.2)
    with pytest.raises(FileError, match=cause):
        child._run([sys.executable, "-c", code], str(tmp_path), MemoryAllowance(1), 0)


def test_the_limit_is_adjustable(tmp_path):
    path = write_mat(tmp_path / "qp.mat", {"H": np.eye(400), "c": np.ones(400)})
    packed = tmp_path / "qp.gz"
    packed.write_bytes(gzip.compress(path.read_bytes()))
    noise = np.random.default_rng(0).random((400, 400))
    v7 = write_mat(tmp_path / "v7.mat", {"H": noise + noise.T, "c": noise[0]}, do_compression=True)
    v4 = write_mat(tmp_path / "v4.mat", {"H": np.eye(400, dtype="u1"), "c": noise[0]}, format="4")
    for file in (path, packed, v7, v4):
        with pytest.raises(FileError, match="limit of 1 MB"):
            load(file, max_megabytes=1)
        assert load(file, max_megabytes=2).n == 400
    with pytest.raises(SettingError, match="max_megabytes"):
        load(path, max_megabytes=-1)


OUT_OF_RANGE = {
    "v6 row": lambda folder: v6_with(
        folder, sp.eye_array(3).tocsc(), (12, 0, 1, 2), (12, 0, 1, 99)
    ),
    "v6 negative": lambda folder: v6_with(folder, sp.eye_array(3).tocsc(), (12, 0), (12, -5)),
    "v6 column": lambda folder: v6_with(folder, sp.eye_array(3).tocsc(), (16, 0, 1), (16, 0, 99)),
    "text": lambda _: octave_text("sparse matrix", "# nnz: 1\n# rows: 2\n# columns: 2\n3 1 1"),
    "text fraction": lambda _: octave_text(
        "sparse matrix", "# nnz: 1\n# rows: 2\n# columns: 2\n1.5 1 1"
    ),
}


@pytest.mark.parametrize("kind", OUT_OF_RANGE)
def test_sparse_indices_out_of_range_are_refused(tmp_path, kind):
    (tmp_path / "qp").write_bytes(OUT_OF_RANGE[kind](tmp_path))
    with pytest.raises(FileError, match="indices out of range"):
        load(tmp_path / "qp")


def test_a_sparse_matrix_is_not_filled_in_to_serve_as_a_vector(tmp_path):
    path = write_mat(tmp_path / "qp.mat", TOOLBOX | {"lb": sp.csc_array((10**6, 10**5))})
    with pytest.raises(FileError, match="should be a vector"):
        load(path)


def with_matlabs_text(folder, text, kind, encoding):
    """A file with `text` loose and in the QP's struct, counted in 16-bit units as MATLAB does."""
    units, data = len(text.encode("utf-16-le")) // 2, text.encode(encoding)
    filler = "~" * len(data)
    content = write_mat(folder / "qp.mat", {"note": filler, "qp": {"name": filler} | TOOLBOX})
    content = content.read_bytes()
    for old, new in (
        (
            struct.pack("<2I", 16, len(data)) + filler.encode(),
            struct.pack("<2I", kind, len(data)) + data,
        ),
        (struct.pack("<4I", 5, 8, 1, len(data)), struct.pack("<4I", 5, 8, 1, units)),
    ):
        assert content.count(old) == 2
        content = content.replace(old, new)
    (folder / "qp.mat").write_bytes(content)
    return folder / "qp.mat"


@pytest.mark.parametrize(("kind", "encoding"), [(16, "utf-8"), (17, "utf-16-le"), (4, "utf-16-le")])
def test_text_with_an_emoji_is_read(tmp_path, kind, encoding):
    text = "résumé \N{GRINNING FACE} of run 4"
    path = with_matlabs_text(tmp_path, text, kind, encoding)
    assert_same_qp(load(path), KNOWN)
    assert read_variables(path)["note"] == read_variables(path)["qp"]["name"] == text


def test_a_variable_that_cannot_be_decoded_matters_only_if_the_qp_needs_it(tmp_path):
    def with_undecodable(name):
        content = write_mat(tmp_path / "qp.mat", TOOLBOX | {name: np.ones((7, 2))}).read_bytes()
        sizes = (struct.pack("=4i", 5, 8, rows, 2) for rows in (7, 9))
        (tmp_path / "qp.mat").write_bytes(content.replace(*sizes))
        return tmp_path / "qp.mat"

    with pytest.warns(DuquadWarning, match="log cannot be decoded"):
        assert_same_qp(load(with_undecodable("log")), KNOWN)
    for name in ("lb", "xmin", "Aeq", "A"):
        with pytest.warns(DuquadWarning), pytest.raises(FileError, match=rf"{name} \(object\)"):
            load(with_undecodable(name))


def test_endless_nesting_is_refused(tmp_path):
    (tmp_path / "qp").write_bytes(octave_text("cell", "# rows: 1\n# columns: 1") * 5000)
    with pytest.raises(FileError, match="deep"):
        load(tmp_path / "qp")


class MakesAFolder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_an_npz_is_never_unpickled_and_a_pickled_matrix_is_not_taken_for_absent(tmp_path):
    np.savez(tmp_path / "qp.npz", **TOOLBOX, extra=MakesAFolder(str(tmp_path / "ran")))
    assert read_variables(tmp_path / "qp.npz")["extra"] is None
    assert not (tmp_path / "ran").exists()
    np.savez(tmp_path / "qp.npz", **TOOLBOX | {"A": sp.csc_matrix(TOOLBOX["A"])})
    with pytest.raises(FileError, match="pickled"):
        load(tmp_path / "qp.npz")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"1,2\n3,4\n", "not a MAT"),
        (b"MATLAB 5.0", "cut short"),
        (b"PK", "damaged"),
    ],
)
def test_what_is_no_data_file_is_told_so(tmp_path, content, cause):
    (tmp_path / "qp.mat").write_bytes(content)
    with pytest.raises(FileError, match=f"qp.mat: .*{cause}"):
        load(tmp_path / "qp.mat")


def test_what_is_no_file_is_told_so(tmp_path):
    for path, cause in [
        (tmp_path / "none.mat", "none.mat: "),
        (tmp_path, "folder"),
        (SAVED / "toolbox_v7", "did you mean"),
        (None, "NoneType"),
    ]:
        with pytest.raises(FileError, match=cause):
            load(path)
