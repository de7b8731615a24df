"""Used from Cython alone: see cython_src/arena.pxd."""
