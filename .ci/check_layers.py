"""Holds the compiled core to its layers, as import-linter does for the Python package.

A file may import from its own folder and from lower rows, never from beside or above.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

CORE = Path(__file__).resolve().parents[1] / "cython_src"
CYTHON_ROWS = [
    {"control"},
    {"driver"},
    {"active_set", "gradient", "interior"},
    {"search", "loops"},
    {"model"},
    {"linalg"},
    {"support"},
]
C_ROWS = [{"methods"}, {"qp"}, {"linalg"}, {"simd"}]
PYTHON_BELOW_THE_CORE = {"_delegates", "_input", "errors", "spectrum", "status"}

CYTHON_IMPORT = r"^\s*(?:from|c?import) duquad\._core(?:\.| c?import )(\w+)"
PYTHON_IMPORT = r"^\s*(?:from|import) duquad(?:\.| import )(?!_core\b)(\w+)"
C_INCLUDE = r'^\s*#\s*(?:include|define DQ_SIMD_BODY) "(\w+)\.h"'


def faults_among(files: list[Path], rows: list[set[str]], pattern: str) -> Iterator[str]:
    depth = {folder: index for index, row in enumerate(rows) for folder in row}
    homes = {path.stem: path.parent.name for path in files}
    for path in files:
        folder = path.parent.name
        if folder not in depth:
            yield f"{path}: its folder has no row in {Path(__file__).name}"
        elif homes[path.stem] != folder:
            yield f"{path}: {homes[path.stem]}/ has a file of the same name"
        else:
            for name in re.findall(pattern, path.read_text("utf-8"), re.MULTILINE):
                home = homes.get(name)
                if home != folder and depth.get(home or "", -1) <= depth[folder]:
                    yield f"{path}: {folder}/ may not import {home}/{name}"


def faults(core: Path) -> Iterator[str]:
    cython = sorted(core.glob("*/*.p[xy][dxi]"))
    yield from faults_among(cython, CYTHON_ROWS, CYTHON_IMPORT)
    yield from faults_among(sorted(core.glob("c/*/*.[ch]")), C_ROWS, C_INCLUDE)
    for path in cython:
        text = path.read_text("utf-8")
        for name in set(re.findall(PYTHON_IMPORT, text, re.MULTILINE)) - PYTHON_BELOW_THE_CORE:
            yield f"{path}: the core may not import duquad.{name}"
        if "cython_blas" in text and path.stem != "blas":
            yield f"{path}: BLAS is called through linalg/blas alone"


if __name__ == "__main__":
    sys.exit("\n".join(faults(CORE)) or None)
