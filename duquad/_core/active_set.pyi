"""Used from Cython alone: see cython_src/active_set.pxd."""
