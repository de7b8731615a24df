"""Used from Cython alone: see cython_src/ordering.pxd."""
