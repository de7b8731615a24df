"""What DuQuad raises and warns of. Failing to converge is a status, never an exception."""


class DuquadError(Exception):
    """The base of every error that DuQuad raises on purpose."""


class InputError(DuquadError, ValueError):
    """Bad input of any kind."""


class ProblemError(InputError):
    """The problem's data are malformed, or do not suit the method asked for."""


class NonConvexError(ProblemError):
    """H has a clearly negative eigenvalue."""


class SettingError(InputError):
    """An option, a tolerance or a method's name is not valid."""


class FileError(InputError):
    """A file cannot be read as a QP, or cannot be written."""


class BusyError(DuquadError, RuntimeError):
    """A Solver was used while another thread was using it."""


class DuquadWarning(UserWarning):
    """The input was accepted, but may not be what was meant."""
