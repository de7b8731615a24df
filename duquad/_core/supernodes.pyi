"""Used from Cython alone: see cython_src/supernodes.pxd."""
