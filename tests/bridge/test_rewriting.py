"""MATLAB's newer syntax in Octave: what changes, what must not, and the values that come out."""

from pathlib import Path

import pytest

import duquad
from duquad.bridge import rewriting, source
from duquad.bridge.program import File, Program, free_names
from duquad.resources import matlab_folder

from support.paths import DATA

# Each expression with the value that MATLAB documents for it. A string array comes as a list.
VALUES = {
    '"a" + 1 + 2': "a12",
    '1 + 2 + "a"': "3a",
    '"n = " + 2*3 + ... more\n " m" + true': "n = 6 mtrue",
    '"x" + pi + "/" + -1e-5 + row(end)': "x3.1416/-1e-053",
    "word + word + 'c'": "ababc",
    '("a" + 1) + 2': "a12",
    'sprintf("%d", 1) + 2': "12",
    "string(5) + 1": "51",
    "'a' + 1": 98,
    '"C:\\new\\" + "say ""hi"" \\ it\'s"': 'C:\\new\\say "hi" \\ it\'s',
    '[word == "ab", word ~= "abc", "b" == word, ~(word == "a" + "b")]': [1, 1, 0, 0],
    '[1 -1 word == "ab" 2 + 3]': [1, -1, 1, 5],
    'word == "ab" && "x" ~= "y"': 1,
    '{"a" + 1 "b" +2}': ["a1", "b", 2],
    'words == "yy"': [0, 1],
    '[words, "z"] + (1:3)': ["x1", "yy2", "z3"],
    "words(2) + numel(words)": "yy2",
    'feval(@(k) "k" + k, 2)': "k2",
    'sprintf("%s,", words)': "x,yy,",
    'passed_on("a", 1)': "a1",
    "[once + 1, 2; 3, 4]": [[6, 2], [3, 4]],
    "[scaled(2), scaled(2, 5), scaled(2, 5, Shift=1), scaled(1, 1, 'sh', 2)]": [16, 20, 11, 3],
    "null([1 2 3], 'r')": [[-2, -3], [1, 0], [0, 1]],
    "cumsum([1 2; 3 4], 2, 'reverse')": [[3, 2], [7, 4]],
    "numel(glob({'one.mat', 'two.mat', 'three.txt'}))": 3,
    "optimset('MaxIterations', 9, 'MaxFunctionEvaluations', 8)": {"MaxIter": 9, "MaxFunEvals": 8},
    "tf(1, [2 3]).Denominator{1}": [2, 3],
    "looped": "x.yy.",
    "class(mixed(1))": "cell",
    'struct(Name="a" + 1, Size = 2).Name': "a1",
    "sum([1 2; 3 NaN], 'all', 'omitnan')": 6,
    "mean([1 2; 3 NaN], 2, 'omitnan')": [1.5, 3],
    'std([1 NaN 3], 1, "omitnan")': 1,
    "isnan(max([1 NaN], [], 'includenan'))": 1,
    "[round(1234.567, 2), round(1234.567, -2), round(0.012345, 2, 'significant')]": [
        1234.57,
        1200,
        0.012,
    ],
    "do--1 + until++2": 10,
    "cov([1 2 3], [2 4 9])": [[1, 3.5], [3.5, 13]],
    "eye(2) + [1 2]": [[2, 2], [1, 3]],
    "[items.Position]": [1, 2, 7, 4],
    "nested.part(2).Color": 5,
    "get(lines(2), 'YData')": [9, 4, 6],
    "nested.ax.Title.String": "t",
    "[get(nested.ax, 'XLim'), nested.ax.XAxis.Limits(end)]": [0, 8, 8],
}
SET_UP = """
do = 3; until = 4; row = 1:3; word = "ab"; words = ["x", "yy"]; mixed{1} = "a"; looped = "";
for each = words, looped = looped + each + "."; end
items(1).Position = 1; items(end + 1).Position = [2 3]; items(2).Position(:, end) = 7;
items(3).Position = 4; nested.part(2).Color = 5;
once = "a"; once = 5;
subplot 211
save one row; save('two', 'row'); save('three.txt', 'row', '-ascii')
lines = plot([1 2; 3 4; 5 6]);
if true lines(end).YData(1) = 9; end
nested.ax = gca; nested.ax.Title.String = ...
    't';  % ax.Title = 1
nested.ax.XLim = [0 7]; nested.ax.XLim(2) = 8;
"""
FUNCTIONS = """
close all
function y = passed_on(a, b), y = joined(b, a); end
function y = joined(k, text), y = text + k; end
function y = scaled(x, k, options)
    arguments
        x (1, :) double {mustBeFinite}  % = 7
        k double = max(1, ...
                       3)
        options.Shift (1, 1) = 10
    end
    y = k * x + options.Shift;
end
"""


def rewritten(text):
    script = File(Path("a.m"), source.parse(text), "utf-8")
    return source.code(rewriting.for_octave(Program(script, {}, set()))[script.path].nodes)


def test_the_values_are_matlabs(octave, tmp_path, capsys):
    text = SET_UP + "".join(f"found.v{k} = {code};\n" for k, code in enumerate(VALUES))
    text += FUNCTIONS
    (tmp_path / "a.m").write_text(text)
    found = duquad.run_script(tmp_path / "a.m", "octave", figures=tmp_path)["found"]
    plain = [value.tolist() if hasattr(value, "tolist") else value for value in found.values()]
    assert dict(zip(VALUES, plain, strict=True)) == VALUES
    assert capsys.readouterr().err == ""
    assert rewritten(text).count("\n") == text.count("\n")


@pytest.mark.parametrize(
    "text",
    [
        "s = 'h.Color = \"a\" + 1';  % h.Color = \"a\" + 1\nx = a' + b'; y = [a' 'b'];",
        '%{\nh.Color = 1;\n%{\n%}\n"a" + 1\n%}\n',
        'disp("plain"); if a == b, c = 1.5e-3 + 2.^d; end',
        "do\n k++; --j;\nuntil k > 3",
        "for (k = 1:3), x(k).size = options.Display; end",
        "hold on, load Position.Color\n",
        "function [a, b] = f(c, d)\n[s.Color, b] = deal(1, 2);\nend",
        'x = ["Octave\\n" num2str(1)]; if x, printf("a\\n"); endif',
        "x = (((1; y = [2 }}}} 'open",
        "(" * 5000,
        "A(1, 2) = -0.5e-3;\n" * 20_000 + "B = [ ...\n" + "1.5 -2; ...\n" * 20_000 + "];",
    ],
    ids=lambda text: text[:12],
)
def test_other_code_stays_as_it_is(text):
    assert rewritten(text) == text


def test_no_character_or_line_is_lost():
    for path in [*(DATA / "scripts").rglob("*.m"), *matlab_folder().rglob("*.m")]:
        text, _ = source.read_text(path)
        assert source.code(source.parse(text).nodes) == text
        assert rewritten(text).count("\n") == text.count("\n")


def test_variables_and_words_are_not_taken_for_functions():
    text = """tf = 10; [a, ~, step] = place(tf, sigma); axis square  % lsim
    for k = 1:2, s.dare = 'care'; end
    function y = f(range)
        global pole
        y = tf(range, pole);
    end"""
    names = free_names([source.parse(text), source.parse("sigma = 1;")])
    assert names == {"place", "axis", "tf"}


def test_local_functions_are_told_from_look_alikes():
    text = """x = 'function no()';  % function no
%{
function no()
%}
function [a, ...
          b] = first(x)
  arguments
    x (1, 1) double
  end
  a = x(end)'; b.end = "end's"; c = {'end', x' ...  end
      'if'};
  for k = 1:2, if k, break, end, end
  try, catch, end
end
y = "\\" function no";
function second
  arguments = 1;
end
"""
    parsed = source.parse(text)
    functions = source.local_functions(parsed)
    assert list(functions) == ["first", "second"]
    lines = text.splitlines()
    assert functions["first"].splitlines() == [""] * 4 + lines[4:14]
    assert functions["second"].splitlines() == [""] * 15 + lines[15:]
    assert parsed.kind == "script"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("% 支持向量机\nx = '间隔';", "gbk"),
        ("% 解\nx = 1;", "gbk"),
        ("% Größe, 20°C, ação, été\nx = '±';", "latin-1"),
        ("% “quoted” – 5 €", "windows-1252"),  # noqa: RUF001
        *(("% é 解\nx = 1;", name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
    ],
)
def test_the_encoding_is_recognised(tmp_path, text, encoding):
    (tmp_path / "a.m").write_text(text, encoding=encoding, newline="\r\n")
    assert source.read_text(tmp_path / "a.m")[0] == text
