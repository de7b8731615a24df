"""What DuQuad raises and warns of. Failing to converge is a status, never an exception."""


class DuquadError(Exception):
    """The base of every error that DuQuad raises on purpose.

    Examples
    --------
    >>> import duquad
    >>> try:
    ...     duquad.Problem([[1, 2]], [1])
    ... except duquad.DuquadError as error:
    ...     print(error)
    H is 1 by 2; expected a square matrix
    """


class InputError(DuquadError, ValueError):
    """Bad input of any kind.

    Examples
    --------
    >>> import duquad
    >>> issubclass(duquad.FileError, duquad.InputError), issubclass(duquad.InputError, ValueError)
    (True, True)
    """


class ProblemError(InputError):
    """The problem's data are malformed, or do not suit the method asked for.

    Examples
    --------
    >>> import duquad
    >>> duquad.Problem([[1]], [float("nan")])
    Traceback (most recent call last):
    duquad.errors.ProblemError: c[0] is NaN; expected a finite number
    """


class NonConvexError(ProblemError):
    """The cost clearly curves downwards in a direction that the equalities leave free.

    Examples
    --------
    >>> import duquad
    >>> duquad.solve(duquad.Problem([[-1]], [0]))
    Traceback (most recent call last):
    duquad.errors.NonConvexError: H is not convex: ...
    """


class SettingError(InputError):
    """An option, a tolerance or a method's name is not valid.

    Examples
    --------
    >>> import duquad
    >>> duquad.solve(duquad.Problem([[1]], [0]), eps_abs=-1)
    Traceback (most recent call last):
    duquad.errors.SettingError: eps_abs is -1; expected a number, 0 or more
    """


class FileError(InputError):
    """A file cannot be read as a QP, or cannot be written.

    Examples
    --------
    >>> import duquad
    >>> duquad.load("missing.mat")
    Traceback (most recent call last):
    duquad.errors.FileError: ...missing.mat...
    """


class BusyError(DuquadError, RuntimeError):
    """A Solver was used while another thread, or its own solve, was using it.

    Examples
    --------
    >>> import duquad
    >>> problem = duquad.Problem([[1]], [-4], ub=1)
    >>> solver = duquad.Solver(problem, callback=lambda step: solver.update(c=[0]))
    >>> solver.solve()
    Traceback (most recent call last):
    duquad.errors.BusyError: this Solver is in use ...
    """


class DuquadWarning(UserWarning):
    """The input was accepted, but may not be what was meant.

    Examples
    --------
    >>> import warnings
    >>> import duquad
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", duquad.DuquadWarning)
    ...     duquad.Problem([[2, 1], [0, 2]], [0, 0])
    Traceback (most recent call last):
    duquad.errors.DuquadWarning: H is not symmetric ...
    """
