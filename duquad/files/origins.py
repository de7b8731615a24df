"""Where a file has each row, bound and variable of its Problem."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np


class BoundSource(NamedTuple):
    """A variable of the file that bounds z from one side."""

    name: str
    is_upper: bool
    limits: np.ndarray
    """One for each of the first variables."""
    start: int | None = 0
    """The index in the file's variable of the first of them; None if it is a single number."""


@dataclass
class Origins:
    """The methods take the Problem's indices, from 0, and answer in the file's names and numbering.

    Examples
    --------
    >>> from duquad.files.origins import Origins
    >>> origins = Origins(matrices=[("A", 3), ("Aeq", 2)])
    >>> origins.row(4), origins.variable(0)
    ('Aeq(2,:)', 'z(1)')
    """

    first_index: int = 1
    """1 as in MATLAB, or 0 for NumPy's files."""
    matrices: list[tuple[str, int]] = field(default_factory=list)
    """The name and the number of rows of each matrix, in the Problem's order."""
    bound_sources: list[BoundSource] = field(default_factory=list)
    variable_names: list[str] = field(default_factory=list)
    row_names: list[str] = field(default_factory=list)

    def variable(self, j: int) -> str:
        """Such as `z(3)`, or the name that the file gives it."""
        return self.variable_names[j] if self.variable_names else self._entry("z", j)

    def row(self, i: int) -> str:
        """Such as `Aeq(2,:)`, or the name that the file gives it."""
        if self.row_names:
            return self.row_names[i]
        for name, count in self.matrices:
            if i < count:
                return self._entry(name, i, ",:")
            i -= count
        raise IndexError("the problem has no such row")

    def bound(self, j: int, is_upper: bool) -> str:
        """The entry that sets a variable's bound, such as `lb(3)`; "" if there is none."""
        sign = 1 if is_upper else -1
        sources = [
            each
            for each in self.bound_sources
            if each.is_upper == is_upper and j < len(each.limits) and np.isfinite(each.limits[j])
        ]
        if not sources:
            return ""
        name, _, _, start = min(sources, key=lambda each: sign * each.limits[j])
        return name if start is None else self._entry(name, start + j)

    def _entry(self, name: str, index: int, columns: str = "") -> str:
        return f"{name}({index + 1}{columns})" if self.first_index else f"{name}[{index}]"
