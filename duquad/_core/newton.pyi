"""Used from Cython alone: see cython_src/newton.pxd."""
