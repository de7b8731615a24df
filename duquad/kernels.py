"""Which SIMD kernels the solvers use.

The best that the processor runs is chosen when DuQuad is imported. The environment variable
DUQUAD_KERNEL, set to one of `available()` before that, chooses another.
"""

from duquad._core.kernels import active, available

__all__ = ["active", "available"]
