"""The fenced blocks of a page of the manual, and running them as a reader would."""

import os
import re
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
BREAK = "--- end of block ---"


def blocks(page):
    """Each as its language, its file name or "", and its text."""
    return BLOCK.findall(page.read_text("utf-8"))


def follow(page, folder):
    """Save the page's files and run its Python and shell blocks. Returns what each printed."""
    steps = []
    for language, name, text in blocks(page):
        if name:
            steps.append(f"open({name!r}, 'w').write({text!r})")
        elif language == "sh":
            steps.append(f"__import__('subprocess').run(['sh', '-ec', {text!r}], check=True)")
        elif language == "python":
            steps.append(text)
        steps.append(f"print({BREAK!r})")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = folder / "tutorial.py"
    script.write_text("\n".join(steps), "utf-8")
    done = subprocess.run(
        [sys.executable, "-u", script],
        cwd=folder,
        env=os.environ | {"PATH": path, "MPLBACKEND": "agg"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.split(BREAK + "\n")[:-1]
