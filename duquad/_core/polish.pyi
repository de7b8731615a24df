"""Used from Cython alone: see cython_src/polish.pxd."""
