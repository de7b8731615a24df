"""Used from Cython alone: see cython_src/whitening.pxd."""
