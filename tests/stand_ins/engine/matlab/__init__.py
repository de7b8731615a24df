"""A stand-in for MathWorks' package."""
