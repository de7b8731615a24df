"""Used from Cython alone: see cython_src/iterate.pxd."""
