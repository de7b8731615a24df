"""The manual's Python examples run, and its links lead somewhere."""

import re
import subprocess
import sys

import pytest

from support.paths import ROOT

PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if examples(page)])
def test_examples_run(name, tmp_path):
    script = tmp_path / "page.py"
    script.write_text("\n".join(examples(PAGES[name])), "utf-8")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_links_lead_to_files():
    for page in PAGES.values():
        prose = re.sub(
            r"```.*?```|`[^`\n]*`|^    .*?$", "", page.read_text("utf-8"), flags=re.S | re.M
        )
        for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
