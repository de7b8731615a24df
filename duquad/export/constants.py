"""Numbers, vectors and matrices as C constants that read back exactly."""

from collections.abc import Iterable
from textwrap import fill
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad.errors import ProblemError

PRECISIONS = {"double": np.float64, "float": np.float32}
INDEX_BYTES = 4


class Constants:
    """Collects the declarations of `data_NAME` for one precision."""

    def __init__(self, precision: str) -> None:
        self.dtype = PRECISIONS[precision]
        self.suffix = "f" if precision == "float" else ""
        self.declarations: list[str] = []

    def integer(self, name: str, value: int) -> None:
        self.declarations.append(f"static const long data_{name} = {value:d};")

    def real(self, name: str, value: float) -> None:
        (literal,) = self._literals(name, [value])
        self.declarations.append(f"static const dq_real data_{name} = {literal};")

    def vector(self, name: str, values: Any) -> None:
        """A vector, or a matrix row after row."""
        self._array("dq_real", name, self._literals(name, np.ravel(values)))

    def period(self, name: str, values: Any) -> None:
        """The shortest start of a vector that, repeated whole, gives all of it."""
        lengths = (k for k in range(1, len(values)) if len(values) % k == 0)
        length = next((k for k in lengths if np.array_equal(values[k:], values[:-k])), None)
        self.vector(name, values[:length])

    def matrix(self, name: str, M: Any) -> None:
        """A dq_matrix, dense or sparse, whichever takes less room."""
        rows, cols = M.shape
        sparse, size = sp.csr_array(M), np.dtype(self.dtype).itemsize
        if sparse.nnz * (size + INDEX_BYTES) + (rows + 1) * INDEX_BYTES < rows * cols * size:
            values, layout = sparse.data, f"0, data_{name}_starts, data_{name}_columns"
            self._array("int", f"{name}_starts", map(str, sparse.indptr))
            self._array("int", f"{name}_columns", map(str, sparse.indices))
        else:
            values, layout = sparse.toarray().ravel(), f"{cols}, NULL, NULL"
        self._array("dq_real", f"{name}_values", self._literals(name, values))
        fields = f"{rows}, {cols}, data_{name}_values, {layout}"
        self.declarations.append(f"static const dq_matrix data_{name} = {{{fields}}};")

    def text(self, name: str) -> str:
        return "\n".join([f"/* The constants of {name}.c. */", *self.declarations, ""])

    def _array(self, kind: str, name: str, literals: Iterable[str]) -> None:
        body = ", ".join(literals) or "0"  # C has no empty arrays
        lines = fill(
            body, 100, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False
        )
        self.declarations.append(f"static const {kind} data_{name}[] = {{\n{lines}\n}};")

    def _literals(self, name: str, values: Any) -> list[str]:
        exact = np.asarray(values, dtype=float)
        with np.errstate(over="ignore"):
            rounded = exact.astype(self.dtype)
        if (too_large := exact[np.isinf(rounded) & np.isfinite(exact)]).size:
            raise ProblemError(
                f"{name} holds {too_large[0]:g}, beyond the range of float; "
                "expected smaller data, or precision 'double'"
            )
        infinities = {np.inf: "DQ_INFINITY", -np.inf: "-DQ_INFINITY"}
        # str() of a NumPy number is the shortest text that reads back as the same number.
        return [infinities.get(float(x)) or str(x) + self.suffix for x in rounded]
