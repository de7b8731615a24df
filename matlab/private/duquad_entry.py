"""How duquad.m reaches the package: run by a child Python, or inside MATLAB's own.

Either way the engine's current folder is kept off sys.path, because it may hold an unbuilt
duquad/ folder or the user's own numpy.py.
"""

import os
import sys

PROTOCOL = 1


def outside_current_folder():
    """A folder that holds a built package stays, as a last resort: it may be the install."""
    here = os.path.realpath(os.getcwd())
    others = [entry for entry in sys.path if os.path.realpath(entry) != here]
    installed_here = here in sys.path and os.path.isfile(os.path.join(here, "duquad", "py.typed"))
    return [*others, here] if installed_here else others


def check():
    from duquad import bridge

    if bridge.PROTOCOL != PROTOCOL:
        raise ImportError(f"duquad.m and {bridge.__path__[0]} are of different versions")


def import_inside_matlab():
    path, on_linux = sys.path[:], sys.platform == "linux"
    flags = sys.getdlopenflags() if on_linux else 0
    try:
        sys.path[:] = outside_current_folder()
        if on_linux:  # or SciPy's calls to LAPACK end up in MATLAB's MKL
            sys.setdlopenflags(os.RTLD_NOW | os.RTLD_DEEPBIND)
        check()
        from duquad.bridge import server

        server.import_everything()
    finally:
        sys.path[:] = path
        if on_linux:
            sys.setdlopenflags(flags)


def main(mode, *files):
    sys.path[:] = outside_current_folder()
    check()
    if mode != "check":
        from duquad.bridge import child

        child.main(mode, *files)


if __name__ == "__main__":
    main(*sys.argv[1:])
else:
    import_inside_matlab()
