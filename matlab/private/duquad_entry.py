"""How duquad.m reaches the package: run by a child Python, or inside MATLAB's own.

Either way the engine's current folder is kept off sys.path, because it may hold an unbuilt
duquad/ folder or the user's own numpy.py.
"""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

PROTOCOL = 2


def find_package():
    """Raises ImportError unless this Python can serve, without the slow import of NumPy."""
    here = os.path.realpath(os.getcwd())
    if os.path.basename(here) not in ("site-packages", "dist-packages"):
        sys.path[:] = [entry for entry in sys.path if os.path.realpath(entry) != here]
    if find_spec("duquad") is None:  # a checkout that is built in place needs no installing
        sys.path.append(str(Path(__file__).resolve().parents[2]))
    from duquad import bridge

    if bridge.PROTOCOL != PROTOCOL:
        raise ImportError(f"duquad.m and {bridge.__path__[0]} are of different versions")
    if find_spec("numpy") is None or find_spec("scipy") is None:
        raise ImportError("NumPy or SciPy is missing")


def import_inside_matlab():
    path, on_linux = sys.path[:], sys.platform == "linux"
    flags = sys.getdlopenflags() if on_linux else 0
    try:
        if on_linux:  # or SciPy's calls to LAPACK end up in MATLAB's MKL
            sys.setdlopenflags(os.RTLD_NOW | os.RTLD_DEEPBIND)
        find_package()
        from duquad.bridge import server

        server.import_everything()
    finally:
        sys.path[:] = path
        if on_linux:
            sys.setdlopenflags(flags)


def main(mode, *files):
    find_package()
    if mode == "describe":
        from duquad import __version__, kernels

        print(f"Python {sys.version.split()[0]}, DuQuad {__version__}, kernel {kernels.active()}")
    elif mode != "check":
        from duquad.bridge import child

        child.main(mode, *files)


if __name__ == "__main__":
    main(*sys.argv[1:])
else:
    import_inside_matlab()
