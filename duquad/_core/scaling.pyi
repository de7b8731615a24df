"""Used from Cython alone: see cython_src/scaling.pxd."""
