"""The core's own C files that a loop needs, and writing an export without losing a file."""

import re
from pathlib import Path

from duquad.errors import FileError
from duquad.resources import c_sources

# Compiled only for x86 kernels, which an export switches off.
X86_ONLY = {"simd.c", "simd_avx2.h", "simd_avx512.h"}


def core_files(source: str, precision: str) -> dict[str, str]:
    """The files that `source` includes, directly or not, and the .c file of each header."""
    sources, files = c_sources(), {}
    waiting = _included(source)
    while waiting:
        name = waiting.pop()
        if name not in files and name not in X86_ONLY and name in sources:
            files[name] = sources[name].read_text(encoding="utf-8")
            waiting += [*_included(files[name]), name.removesuffix(".h") + ".c"]
    # Set here and not by compiler flags, which would be lost on the way into a firmware project.
    switches = ["DQ_NO_SIMD", *(["DQ_SINGLE"] if precision == "float" else [])]
    files["real.h"] = "".join(f"#define {switch} 1\n" for switch in switches) + files["real.h"]
    return files


def _included(source: str) -> list[str]:
    return re.findall(r'^#(?:include|define DQ_SIMD_BODY) "(.+)"', source, re.MULTILINE)


def write_files(files: dict[str, str], folder: Path, overwrite: bool) -> None:
    contents = {folder / name: text.encode() for name, text in sorted(files.items())}
    try:
        for path, content in contents.items():
            if path.exists() and not overwrite and path.read_bytes() != content:
                raise FileError(
                    f"{path} exists and differs from what would be written; expected a new folder, "
                    "or overwrite=True (--overwrite) to replace the exported files"
                )
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            path.write_bytes(content)
    except OSError as error:
        raise FileError(f"cannot write {error.filename or folder}: {error.strerror}") from None
