"""Used from Cython alone: see cython_src/storage.pxd."""
