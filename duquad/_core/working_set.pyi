"""Used from Cython alone: see cython_src/working_set.pxd."""
