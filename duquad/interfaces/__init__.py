"""DuQuad behind the interfaces of other solvers."""
