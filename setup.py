"""Builds each cython_src/LAYER/NAME.pyx as duquad._core.NAME, linked with cython_src/c."""

import os
import shutil
import sys
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

CYTHON = Path("cython_src")
C = CYTHON / "c"
STAGE = Path("build/cython")
# Cython writes its own support code here once, which spares compiling it for every module.
SHARED = "_cython_support"
WORKERS = min(os.cpu_count() or 1, 8)
C_FILES = sorted(path.as_posix() for path in C.glob("*/*.[ch]"))
# Includes give a file's name alone, so that an export can lay all its files side by side.
C_FOLDERS = sorted(path.as_posix() for path in C.iterdir() if path.is_dir())

# No -march and no -ffast-math: SIMD is chosen at run time, and the code relies on IEEE infinities.
if sys.platform == "win32":
    FLAGS = ["/O2"]
else:
    FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fno-wrapv", "-fvisibility=hidden"]
    FLAGS += os.environ.get("DUQUAD_CFLAGS", "").split()

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
}


def extensions():
    """Cython finds a cimported module by its package path, so the sources are staged under it."""
    package = STAGE / "duquad" / "_core"
    package.mkdir(parents=True, exist_ok=True)
    for folder in (package, package.parent):
        if not (folder / "__init__.pxd").exists():
            (folder / "__init__.pxd").touch()
    for path in CYTHON.glob("*/*.p[xy][dxi]"):
        shutil.copy2(path, package)
    sources = {path.stem: package / path.name for path in sorted(CYTHON.glob("*/*.pyx"))}
    sources[SHARED] = package / f"{SHARED}.c"
    modules = [
        Extension(
            f"duquad._core.{name}",
            [source.as_posix()],
            include_dirs=[*C_FOLDERS, numpy.get_include()],
            define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
            extra_compile_args=FLAGS,
            depends=C_FILES,
        )
        for name, source in sources.items()
    ]
    return cythonize(
        modules,
        include_path=[STAGE.as_posix()],
        compiler_directives=DIRECTIVES,
        nthreads=WORKERS,
        shared_utility_qualified_name=f"duquad._core.{SHARED}",
        cache=os.environ.get("CYTHON_CACHE_DIR", False),
    )


class BuildCore(build_ext):
    """Builds the C library first, also for an in-place build, and the modules side by side."""

    def run(self):
        self.run_command("build_clib")
        self.parallel = self.parallel or WORKERS
        super().run()


class BuildWithResources(build_py):
    """Ships matlab/ and the C sources inside the package: a top-level `matlab` is MathWorks'."""

    def run(self):
        super().run()
        for folder in (Path("matlab"), C):
            if folder.is_dir():
                target = Path(self.build_lib, "duquad", "_shipped", folder.name)
                shutil.rmtree(target, ignore_errors=True)
                shutil.copytree(folder, target)


if __name__ == "__main__":  # Cython's workers may import this file
    library = {
        "sources": [name for name in C_FILES if name.endswith(".c")],
        "obj_deps": {"": C_FILES},
        "cflags": FLAGS,
        "include_dirs": C_FOLDERS,
    }
    setup(
        packages=find_packages(include=["duquad", "duquad.*"]),
        package_data={"": ["py.typed", "*.pyi", "*.in", "*.m"]},
        include_package_data=False,
        libraries=[("duquad_c", library)],
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildCore, "build_py": BuildWithResources},
    )
