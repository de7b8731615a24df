"""Used from Cython alone: see cython_src/ldl.pxd."""
