"""The functions that we supply to Octave, against SciPy, NumPy and what defines them."""

import io
import struct

import numpy as np
import pytest
import scipy.io
import scipy.linalg as la
import scipy.signal as signal
from matplotlib.image import imread
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import duquad

RANDOM = np.random.default_rng(0)
A, B, S = RANDOM.normal(size=(3, 3)), RANDOM.normal(size=(3, 2)), 0.1 * RANDOM.normal(size=(3, 2))
X, T = RANDOM.normal(size=(9, 3)), np.linspace(-9, 9, 23)
PRICES = np.array([[10.0, 12, 9, 11, 8, 13], [5, 6, 7, 8, 4, 9]]).T
I2, I3, RETURNS = np.eye(2), np.eye(3), PRICES[1:] / PRICES[:-1] - 1
DISCRETE = signal.cont2discrete((A, B, I3, 0 * B), 0.3)
TUSTIN = signal.cont2discrete(([1], [1, 2, 3]), 0.3, "bilinear")
LATE_STEP = 2 - 2 * np.exp(-np.array([0, 0, 0, 1, 2, 3]) / 5)

# The outputs of each call.
EXPECTED = {
    "c2d(A, B, 0.3)": DISCRETE[:2],
    "c2dm(A, B, eye(3), 0 * B, 0.3)": DISCRETE[:4],
    "c2dm(1, [1 2 3], 0.3, 'tustin')": (TUSTIN[0][0], TUSTIN[1]),
    "idare(A, B, 2, [], S)": [la.solve_discrete_are(A, B, 2 * I3, I2, s=S)],
    "icare(A, B, eye(3), 3)": [P := la.solve_continuous_are(A, B, I3, 3 * I2), B.T @ P / 3],
    "tf2ss([0 2 3; 1 2 1], [2 0.4 1])": signal.tf2ss([[0, 2, 3], [1, 2, 1]], [2, 0.4, 1]),
    "ss2tf(A, B, eye(3), S, 2)": signal.ss2tf(A, B, I3, S, 1),
    "dlsim([1 2], [2 1 0.5], T)": [signal.lfilter([0, 1, 2], [2, 1, 0.5], T)],
    "dstep([1 2], [2 1 0.5], 9)": [signal.lfilter([0, 1, 2], [2, 1, 0.5], np.ones(9))],
    "round([stepinfo(tf(2, [1 1])).RiseTime, stepinfo(tf(1, [1 1])).SettlingTime], 3)": [
        np.log([9, 50]).round(3)
    ],
    "round(stepinfo(tf(1, [1 1 1])).Overshoot, 1)": [round(100 * np.exp(-np.pi / 3**0.5), 1)],
    "[isstable(drss(4, 2, 3)), isstable(rss(5)), size(rss(4, 2, 3))]": [[1, 1, 2, 3]],
    "round([var(wgn(1e5, 1, -10)), var(awgn(ones(1e5, 1) * 2, 10, 'measured'))], 1)": [[0.1, 0.4]],
    "size(load('fisheriris').meas)": [[150, 4]],
    "pade(0.5, 2)": [[1, -12, 48], [1, 12, 48]],
    "[mse([1 3]), immse([1 2], [1 4])]": [[5, 2]],
    "square(T, 30)": [signal.square(T, 0.3)],
    "[sawtooth(T), sawtooth(T, 0.5)]": [np.c_[signal.sawtooth(T), signal.sawtooth(T, 0.5)]],
    "wrapToPi([T; pi; -pi])": [np.r_[np.angle(np.exp(1j * T)), np.pi, -np.pi]],
    "[wrapTo180([190 -180 540]), wrapTo360([-10 720 0])]": [[-170, -180, 180, 350, 360, 0]],
    "angdiff(3, -3)": [2 * np.pi - 6],
    "eul2rotm(X(1, :))": [Rotation.from_euler("ZYX", X[0]).as_matrix()],
    "eul2quat(X, 'ZYZ')": [np.roll(Rotation.from_euler("ZYZ", X).as_quat(), 1, axis=1)],
    "quat2eul([1 2 3 4])": [Rotation.from_quat([2, 3, 4, 1]).as_euler("ZYX")],
    "quat2rotm([1 2 3 4])": [Rotation.from_quat([2, 3, 4, 1]).as_matrix()],
    "tick2ret(PRICES)": [RETURNS],
    "price2ret(PRICES, 0:2:10)": [np.log1p(RETURNS) / 2],
    "ret2tick(tick2ret(PRICES), [10 5])": [PRICES],
    "cov2corr(cov(X))": [X.std(axis=0, ddof=1), np.corrcoef(X.T)],
    "maxdrawdown(PRICES)": [[1 / 3, 0.5], [[2, 4], [5, 5]]],
    "sharpe(X, 0.1)": [(X.mean(axis=0) - 0.1) / X.std(axis=0)],
    "lsqminnorm(X', [1; 2; 3])": [la.lstsq(X.T, [1, 2, 3])[0]],
    "pagemtimes(cat(3, A, 2 * A), B)(:, :)": [np.c_[A @ B, 2 * A @ B]],
    "mink(X, 2)": [np.sort(X, axis=0)[:2], np.argsort(X, axis=0)[:2] + 1],
    "maxk([1 NaN 3 2], 2)": [[3, 2], [3, 4]],
    "[rms(X), sumsqr(X)]": [np.r_[np.sqrt((X**2).mean(axis=0)), (X**2).sum()]],
    "clip([-2 0.5 NaN 3], 0, 1)": [[0, 0.5, np.nan, 1]],
    "[nanmean([1 NaN 3]), nanstd([1 NaN 3]), nanvar([1 NaN 3])]": [[2, 2**0.5, 2]],
    "normalize(X, 2, 'range')": [((X.T - X.min(axis=1)) / np.ptp(X, axis=1)).T],
    "normalize(X, 'norm')": [X / np.linalg.norm(X, axis=0)],
    "smoothdata([1 2 6 NaN 4], 'movmean', 3)": [[1.5, 3, 4, 5, 4]],
    "histcounts(X, 4, 'Normalization', 'pdf')": np.histogram(X, 4, density=True),
    "histcounts([0 1 1 2 5], 0:2)": [[1, 3], [0, 1, 2], [1, 2, 2, 2, 0]],
    "accumarray([crossvalind('Kfold', [1 1 1 2 2 2], 3), [1 1 1 2 2 2]'], 1)": [np.ones((3, 2))],
    "[strlength({'né', ''}), contains({'Ab', 'c'}, {'a', 'x'}, 'IgnoreCase', true)]": [
        [2, 0, 1, 0]
    ],
    "join(split(replace('a-b c', '-', ' ')), '+')": ["a+b+c"],
    "append(extractBefore('a.b.c', '.'), ' ', extractAfter('a.b.c', '.'))": ["a b.c"],
    "join(compose('%d:%d', [1; 2], [3; 4]))": ["1:3 2:4"],
    "readmatrix('european.csv')": [[[1.5, 2], [np.nan, 3.25]]],
    "readmatrix('untidy.csv')": [[[1, np.nan], [2, 1000.5]]],
    "readmatrix('dated.txt', 'Range', 'B2:C2')": [[1, 2]],
    "readmatrix('dated.txt', 'Range', 'C:C')": [[2, 4]],
    "readmatrix('dated.txt', 'Range', [3 2])": [[3, 4]],
    "smooth([1 2 6 4 12 2])": [[1, 3, 5, 5.2, 6, 2]],
    "perfcurve([1 0 1 0], [3 2 2 1], 1)": ([0, 0, 0.5, 1], [0, 0.5, 1, 1], [3, 3, 2, 1], 0.875),
    "rgb2ind(cat(3, [0.9 0], [0 0.2], [0 1]), [0 0 1; 1 0 0])": [[1, 0]],
    "step(tf(2, [5 1], 'InputDelay', 2), 0:5)": [LATE_STEP],
    "step(c2d(tf(2, [5 1], 'ioDelay', 2), 1), 0:5)": [LATE_STEP],
    "lsim(c2d(tf(2, [5 1], 'OutputDelay', 2), 1), ones(6, 1))": [LATE_STEP],
    "strjoin(importdata('dated.txt').textdata(1, 2:3))": ["a b"],
    "xlsread('untidy.csv')": [[[1, np.nan], [2, 1000.5]]],
    "readmatrix('wide.txt')": [[[1, 2]]],
    "readmatrix('dated.txt')": [[[np.nan, 1, 2], [np.nan, 3, 4]]],
}
FILES = {
    "european.csv": "\ufeffMessung\r\nGröße;2020\r\n\r\n1,5;2\r\n;3,25\r\n",
    "untidy.csv": 'a,"b, c",\n1,#DIV/0!,\n2,"1,000.5",\n,,\n',
    "wide.txt": "a\tb\r\n1\t2\r\n",
    "dated.txt": "Date\ta\tb\n2020-01-02\t1\t2\n2020-01-03\t3\t4\n",
}
SYMMETRIC = [X @ X.T + np.eye(9), np.block([[0 * I3, X.T], [X, 0 * X @ X.T]]), X[:3] + X[:3].T]
REST = """
for k = 1:3
    [L, D, P] = ldl(symmetric{k}); [M, E] = ldl(symmetric{k});
    factors{k} = {L, D, P, M * E * M'};
end
own = RandStream('twister', 'Seed', 1); rand('state', 5); first = rand(own, 1, 2);
outer = rand(); rand('state', 5); reset(own);
streams = [isequal([rand(own), rand(own)], first), outer == rand()];
video = VideoWriter('film.mp4', 'MPEG-4'); open(video);
for shade = [0 1], writeVideo(video, shade * ones(16, 24, 3)); end
close(video);
plot([0 1], [5 6]); mark = xline(0.5, 'r--'); plot_limits = ylim(); ylim([0 9]);
marked = [plot_limits, mark.XData, mark.YData, mark.Color, refline(2, 1).YData];
clf; chart = heatmap({'a', 'b'}, [7 8], [1 2; 3 4]); chart.Title = 'four';
cells = findobj(chart, 'Type', 'image').CData;
clf; bars = errorbar(1:2, [3 4], [1 1], 'o', 'LineWidth', 2, 'CapSize', 4);
fontsize(gcf, 7, 'points');
hold on; above = plot(1:2); uistack(above, 'bottom'); stacked = get(gca, 'Children') == above;
hold off; styled = [bars.LineWidth, get(gca, 'FontSize'), numel(pie([1; 2], {'a', 'b'}))]; close all
"""


@pytest.fixture(scope="module")
def found(octave, tmp_path_factory):
    folder = tmp_path_factory.mktemp("missing")
    symmetric = np.array([*SYMMETRIC, None], dtype=object)[:3]
    given = {"A": A, "B": B, "S": S, "X": X, "T": T[:, None], "PRICES": PRICES}
    scipy.io.savemat(folder / "given.mat", given | {"symmetric": symmetric})
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-16" if name == "wide.txt" else "utf-8")
    calls = [
        f"[outputs.of{k}{{1:{len(outputs)}}}] = {call};"
        for k, (call, outputs) in enumerate(EXPECTED.items())
    ]
    (folder / "a.m").write_text("\n".join(["load given.mat", *calls, REST]), encoding="utf-8")
    return duquad.run_script(folder / "a.m", "octave", figures=folder) | {"folder": folder}


@pytest.mark.parametrize(("k", "call"), list(enumerate(EXPECTED)))
def test_a_call_gives_the_expected_outputs(found, k, call):
    for ours, expected in zip(found["outputs"][f"of{k}"], EXPECTED[call], strict=True):
        if isinstance(expected, str):
            assert ours == expected
        else:
            assert_allclose(np.squeeze(ours), np.squeeze(expected), atol=1e-10)


def test_ldl_factors_definite_singular_and_indefinite_matrices(found):
    for matrix, (L, D, P, product) in zip(SYMMETRIC, found["factors"], strict=True):
        assert_allclose(L @ D @ L.T, P.T @ matrix @ P, atol=1e-12)
        assert_allclose(product, matrix, atol=1e-12)
        assert (np.triu(L) == np.eye(len(L))).all() and not np.triu(D, 2).any()


def test_a_stream_repeats_itself_and_leaves_the_global_one_alone(found):
    assert found["streams"].all()


def test_a_constant_line_follows_the_limits_and_does_not_set_them(found):
    assert found["marked"].tolist() == [5, 6, 0.5, 0.5, 0, 9, 1, 0, 0, 1, 3]


def test_a_heat_map_shows_its_values(found):
    assert found["cells"].tolist() == [[1, 2], [3, 4]]


def test_a_videos_index_leads_to_its_frames(found):
    film = (found["folder"] / "film.avi").read_bytes()
    assert struct.unpack_from("<4sI4s", film) == (b"RIFF", len(film) - 8, b"AVI ")
    entries = struct.iter_unpack("<4sIII", film[film.rindex(b"idx1") + 8 :])
    start = film.index(b"movi") + 8
    frames = [imread(io.BytesIO(film[start + at :][:size]), "jpg") for *_, at, size in entries]
    assert [(frame.shape[:2], frame.mean()) for frame in frames] == [((16, 24), 0), ((16, 24), 255)]


def test_error_bars_pies_and_stacking_take_matlabs_forms(found):
    assert list(found["stacked"]) == [False, True]
    assert_allclose(found["styled"], [2, 7, 4])
