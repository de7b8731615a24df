"""Used from Cython alone: see cython_src/search.pxd."""
