"""Used from Cython alone: see cython_src/watch.pxd."""
