"""The manual's examples run and print what it says, and every public name is documented."""

import doctest
import inspect
import re
import subprocess
import sys

import pytest

import duquad

from support.manual import blocks, follow
from support.paths import ROOT
from support.tools import require_tool

PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TUTORIALS = {page.stem: page for page in sorted(ROOT.glob("docs/tutorials/*.md"))}
TOOLS = {"old-script": "octave-cli", "controller": "cc"}
PUBLIC = {f"duquad.{name}": getattr(duquad, name) for name in duquad.__all__} | {
    f"duquad.mpc.{name}": getattr(duquad.mpc, name) for name in duquad.mpc.__all__
}


def examples(page):
    return [text for language, _, text in blocks(page) if language == "python"]


def wording(text):
    """Without the numbers, whose last digits and timings differ between machines."""
    return re.sub(
        r"\s+", " ", re.sub(r"-?\d[\d.,]*(e[-+]?\d+)?|\b(ms|us|µs|s)\b", " ", text)
    ).strip()


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if examples(page)])
def test_examples_run(name, tmp_path):
    script = tmp_path / "page.py"
    script.write_text("\n".join(examples(PAGES[name])), "utf-8")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", TUTORIALS)
def test_a_tutorial_can_be_followed(name, tmp_path):
    if name in TOOLS:
        require_tool(TOOLS[name])
    page = TUTORIALS[name]
    printed = follow(page, tmp_path)
    for (language, _, shown), output in zip(blocks(page)[1:], printed, strict=False):
        if language == "text":
            assert wording(shown) == wording(output)
    for picture in re.findall(r"figures/([\w.]+)\)", page.read_text("utf-8")):
        assert (tmp_path / picture).stat().st_size > 0


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = PUBLIC[name]
    assert ">>>" in thing.__doc__
    assert f"::: {name}\n" in PAGES["reference.md"].read_text("utf-8")
    members = (
        [member for key, member in vars(thing).items() if key[0] != "_"]
        if inspect.isclass(thing)
        else []
    )
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for text in (inspect.getdoc(part) for part in (thing, *members)):
        test = doctest.DocTestParser().get_doctest(text or "", {}, name, None, 0)
        assert not runner.run(test).failed


@pytest.mark.parametrize(
    ("name", "first"), [("Problem", "H"), ("Solver", "problem"), ("solve", "problem")]
)
def test_compiled_names_show_their_arguments(name, first):
    parameters = inspect.signature(getattr(duquad, name)).parameters
    assert next(iter(parameters)) == first and len(parameters) > 8


def test_links_lead_to_files():
    for page in (*PAGES.values(), *TUTORIALS.values()):
        prose = re.sub(
            r"```.*?```|`[^`\n]*`|^    .*?$", "", page.read_text("utf-8"), flags=re.S | re.M
        )
        for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
