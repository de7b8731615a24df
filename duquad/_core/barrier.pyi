"""Used from Cython alone: see cython_src/barrier.pxd."""
