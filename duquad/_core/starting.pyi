"""Used from Cython alone: see cython_src/starting.pxd."""
