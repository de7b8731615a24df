"""Used from Cython alone: see cython_src/guess.pxd."""
