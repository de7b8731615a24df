"""Used from Cython alone: see cython_src/plan.pxd."""
