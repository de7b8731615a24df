"""Used from Cython alone: see cython_src/projection.pxd."""
