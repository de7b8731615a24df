"""A limit on the threads of BLAS."""

import scipy.linalg  # noqa: F401 - DuQuad loads SciPy's BLAS late, and only a loaded one is limited
from threadpoolctl import threadpool_limits

__all__ = ["threadpool_limits"]
