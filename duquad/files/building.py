"""Turns a reading into a Problem, and tells where each of its parts came from."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad.errors import FileError
from duquad.files.origins import BoundSource, Origins
from duquad.files.readings import Reading
from duquad.files.rows import Form, Rows, flags_to_add, row_senses
from duquad.files.values import as_limits, has_columns, is_real, shape_of, vector_length
from duquad.files.vocabulary import COST_SENSES, is_side_of_b, side_name

# DAQP's flags for a constraint. One that is active and immutable is an equality.
AT_LOWER, ACTIVE_AND_IMMUTABLE, SOFT_OR_BINARY = 2, 1 | 4, 8 | 16


class Stack(NamedTuple):
    """Rows in the form of a Problem: lb_hat <= Az - b <= ub_hat."""

    A: Any
    b: np.ndarray
    lb_hat: np.ndarray
    ub_hat: np.ndarray


class Builder:
    """Converts each part of a reading, with complaints in the file's own names."""

    def __init__(self, reading: Reading, first_index: int, exact: bool) -> None:
        """If `exact`, 1e20 is just a number."""
        self.reading, self.scope, self.exact = reading, reading.scope, exact
        self.origins = Origins(first_index)
        self.words: list[str] = []
        """How each part was read."""
        self.notes: list[str] = []
        """What the user should be warned of."""
        self.n = self._count_variables()
        self.lb, self.ub = np.full(self.n, -np.inf), np.full(self.n, np.inf)

    def problem(self) -> Problem:
        H, c, constant = self._cost()
        stacks = [self._stack(rows) for rows in self.reading.rows]
        self._read_bounds()
        m = sum(len(stack.b) for stack in stacks)
        self.origins.variable_names = self._names(("varnames", "colname", "colnames"), self.n)
        self.origins.row_names = self._names(("constrnames", "rowname", "rownames"), m)
        if not stacks:
            return Problem(H, c, lb=self.lb, ub=self.ub, constant=constant)
        matrices, *vectors = zip(*stacks, strict=True)
        if len(matrices) == 1:
            A = matrices[0]
        elif any(map(sp.issparse, matrices)):
            A = sp.vstack([sp.csr_array(matrix) for matrix in matrices])
        else:
            A = np.vstack(matrices)
        b, lb_hat, ub_hat = map(np.concatenate, vectors)
        return Problem(H, c, A, b, lb_hat, ub_hat, self.lb, self.ub, constant)

    # The cost

    def _count_variables(self) -> int:
        cost = self.reading.cost
        H = self._value(cost.hessian)
        if H is None:
            return vector_length(self._value(cost.linear)) or 0
        n = (*shape_of(H), 1)[0]
        if shape_of(H) not in ((), (n, n)):
            raise FileError(f"{self.scope.described(cost.hessian)} should be a square matrix")
        return n

    def _cost(self) -> tuple[Any, Any, float]:
        reading, spelled = self.reading, self.scope.spelled
        hessian, linear = reading.cost.hessian, reading.cost.linear
        H, c = self._value(hessian), self._vector(linear, self.n, "variable", broadcast=False)
        constant = arrays.as_constant(self._value(reading.constant))
        terms = [] if c is None else [f"{spelled(linear)}'z"]
        terms += [spelled(reading.constant)] if constant else []
        if H is not None:
            H, remark = self._whole_hessian(arrays.as_matrix(H, spelled(hessian), self.n))
            terms.insert(0, f"z'{spelled(hessian)} z{remark}")
        sign = -1.0 if self._is_maximised() else 1.0
        self.words.append(f"{'minimise' if sign > 0 else 'maximise'} {' + '.join(terms) or 0}")
        if sign > 0:
            return H, c, constant
        self.notes.append(
            "it is a maximisation: the cost is negated, and fopt is minus the maximum"
        )
        return None if H is None else -H, None if c is None else -c, -constant

    def _whole_hessian(self, H: Any) -> tuple[Any, str]:
        reading = self.reading
        if reading.is_gurobis:
            return H + H.T, ""
        if reading.cost.hessian == "Q" and not reading.cost.is_dictated:
            has_senses = any(rows.form is Form.SENSED for rows in reading.rows)
            if has_senses or (reading.cost.linear == "obj" and "lhs" not in reading.used):
                self.notes.append(
                    "the cost is read as z'Q z/2, but Gurobi's Q has no half; for that, "
                    + f"give --naming gurobi --map obj={self.scope.spelled(reading.cost.linear)}"
                )
        library = sp if sp.issparse(H) else np
        halves = {"upper": library.triu(H, 1), "lower": library.tril(H, -1)}
        filled = [name for name, half in halves.items() if abs(half).sum()]
        if len(filled) == 1 and filled[0] in reading.naming.triangles:
            return H + halves[filled[0]].T, f"/2 (its {filled[0]} triangle mirrored)"
        return H, "/2"

    def _is_maximised(self) -> bool:
        for name in set(COST_SENSES) - self.reading.used:
            value = self.scope[name]
            if isinstance(value, str) and value.strip().lower().startswith("max"):
                return True
            if isinstance(value, int | float) and value == -1:
                return True
        return False

    # The rows

    def _stack(self, rows: Rows) -> Stack:
        A = self._matrix(rows)
        name, m = self.scope.spelled(rows.matrix), A.shape[0]
        stack = self._range(rows, A) if rows.form is Form.RANGE else self._one_sided(rows, A)
        count = len(stack.b)
        self.origins.matrices.append((name, count))
        told = f"{self._formula(rows)}, {count} row{'' if count == 1 else 's'}"
        self.words.append(told + (f"; the last {self.n} of {m} are bounds" if count < m else ""))
        if rows.doubt:
            self.notes.append(rows.doubt)
        return stack

    def _matrix(self, rows: Rows) -> Any:
        scope, value = self.scope, self._value(rows.matrix)
        limits = [name for name in rows.names[1:] if scope.holds(name)]
        if value is None:
            raise FileError(
                f"{scope.described(*limits)} limits the rows of a matrix that is missing"
            )
        if not has_columns(value, self.n):
            raise FileError(
                f"{scope.described(rows.matrix)} should have {self.n} columns, one for each "
                f"variable; if it is no part of the QP, give {scope.flags_to_ignore(*rows.names)}"
            )
        if rows.form is Form.UNDECIDED:
            A, b = rows.matrix, rows.right
            raise FileError(
                f"nothing tells whether {scope.described(A, b)} are inequalities or equalities. "
                f"For <= give {flags_to_add(scope, '<=', A, b)}; "
                f"for = give {flags_to_add(scope, '=', A, b)}"
                + (
                    ""
                    if self.reading.lower
                    else "; neither adds z >= 0, which the file does not state"
                )
            )
        return arrays.as_matrix(value, scope.spelled(rows.matrix), self.n)

    def _one_sided(self, rows: Rows, A: Any) -> Stack:
        m, name = A.shape[0], self.scope.spelled(rows.matrix)
        per = f"row of {name}"
        b = self._limits(rows.right, m, per)
        if b is None and not (rows.form is Form.OFFSET or self.reading.cost.is_of("toolbox")):
            right = self.scope.spelled(rows.right) or f"b{rows.matrix[1:]}"
            raise FileError(f"{name} is given but {right} is not; expected both")
        b = np.zeros(m) if b is None else -b if rows.form is Form.NEGATED else b
        if rows.form is Form.OFFSET:
            lower, upper = self._sides(rows.lower, rows.upper, m, per)
        else:
            senses = self._senses(rows, m)
            lower = np.where(np.isin(senses, ("=", ">")), 0, -np.inf)
            upper = np.where(np.isin(senses, ("=", "<")), 0, np.inf)
        # An infinite b switches its row off, unless it lies on the side that no z can reach.
        is_off = np.isinf(b) & np.isinf(np.where(b > 0, lower, upper))
        if rows.form is Form.OFFSET:
            is_off = np.isinf(b)
        for i in np.flatnonzero(~np.isfinite(b) & ~is_off):
            arrays.refuse_entry(self.scope.spelled(rows.right), (int(i),), b[i])
        lower, upper = np.where(is_off, -np.inf, lower), np.where(is_off, np.inf, upper)
        return Stack(A, np.where(is_off, 0, b), lower, upper)

    def _senses(self, rows: Rows, m: int) -> np.ndarray:
        senses = "=" if rows.form is Form.EQUAL else row_senses(self.scope, rows.sense) or "<"
        if len(senses) not in (1, m):
            raise FileError(f"{rows.sense} has {len(senses)} letters; expected 1 or {m}")
        return np.broadcast_to(list(senses), m)

    def _range(self, rows: Rows, A: Any) -> Stack:
        (m, n), reading = A.shape, self.reading
        names = [name for name in (rows.lower, rows.upper) if self.scope.holds(name)]
        # DAQP's limits begin with the bounds of as many variables as they have entries to spare.
        longest = max(
            (self.scope.length(name) or 0 for name in filter(is_side_of_b, names)), default=0
        )
        spare = min(max(longest - m, 0), n)
        per = f"row of {self.scope.spelled(rows.matrix)}"
        lower, upper = self._sides(rows.lower, rows.upper, spare + m, per)
        if rows.sense:
            lower, upper = self._with_flags(rows.sense, lower, upper)
        if spare:
            self._add_bounds(rows.lower, False, lower[:spare])
            self._add_bounds(rows.upper, True, upper[:spare])
            self._tell_bounds(rows.lower, rows.upper, f", by their first {spare} entries")
            lower, upper = lower[spare:], upper[spare:]
        # OSQP has no bounds, so people make them the last rows.
        if reading.naming.label == "osqp" and m >= n and _is_identity(A[-n:]):
            self._add_bounds(rows.lower, False, lower[-n:], start=m - n)
            self._add_bounds(rows.upper, True, upper[-n:], start=m - n)
            A, lower, upper = A[:-n], lower[:-n], upper[:-n]
        return Stack(A, np.zeros(len(lower)), lower, upper)

    def _with_flags(self, name: str, lower: np.ndarray, upper: np.ndarray) -> tuple[Any, Any]:
        flags = np.nan_to_num(arrays.as_doubles(self.scope[name], name).reshape(-1)).astype(int)
        if (flags & SOFT_OR_BINARY).any():
            raise FileError(
                f"{name} marks soft or binary constraints, which DuQuad does not have; "
                f"to read them as ordinary ones, give {self.scope.flags_to_ignore(name)}"
            )
        is_equality = flags & ACTIVE_AND_IMMUTABLE == ACTIVE_AND_IMMUTABLE
        held = np.where(flags & AT_LOWER, lower, upper)
        return np.where(is_equality, held, lower), np.where(is_equality, held, upper)

    def _formula(self, rows: Rows) -> str:
        A, b, lower, upper = (
            self.scope.spelled(name) if self.scope.holds(name) else ""
            for name in (rows.matrix, rows.right, rows.lower, rows.upper)
        )
        return {
            Form.UPPER: f"{A} z <= {b or 0}",
            Form.EQUAL: f"{A} z = {b}",
            Form.NEGATED: f"{A} z + {b} <= 0",
            Form.SENSED: f"{A} z <=, = or >= {b}, as {rows.sense} says",
        }.get(rows.form) or _between(lower, f"{A} z - {b}" if b else f"{A} z", upper)

    # The bounds

    def _read_bounds(self) -> None:
        reading = self.reading
        for name, is_upper in ((reading.lower, False), (reading.upper, True)):
            self._add_bounds(name, is_upper, self._bound(name, is_upper))
        self._tell_bounds(reading.lower, reading.upper)
        for name in reading.further_bounds:
            is_upper = name.startswith("ub")
            limits = self._side(name, self.n, "variable", is_upper)
            self._add_bounds(name, is_upper, limits)
            self._tell_bounds(*(("", name) if is_upper else (name, "")))
        if "lb" in reading.parts:
            side = side_name(reading.lower)
            if side and side.word == "min" and not reading.upper:
                flag = self.scope.flags_to_ignore(reading.lower)
                self.notes.append(
                    f"{reading.lower} is read as lower bounds; if it is an answer, give {flag}"
                )
        elif reading.is_gurobis:
            self.lb = self.lb.clip(min=0)
            self.words.append("0 <= z, as Gurobi has it without lb")
        elif not reading.cost.hessian and reading.used & {"b_ub", "ctype"} and "c" in reading.used:
            self.notes.append(
                "z has no lower bounds here, though SciPy's linprog and GLPK would assume z >= 0"
            )

    def _bound(self, name: str, is_upper: bool) -> np.ndarray:
        """After an `f`, a short vector bounds only the first variables, as in quadprog."""
        length = vector_length(self._value(name)) or self.n
        if self.reading.cost.linear.lower() != "f" or length >= self.n:
            return self._side(name, self.n, "variable", is_upper)
        self.notes.append(
            f"{self.scope.described(name)} bounds only the first {length} of {self.n} variables, "
            "as in quadprog"
        )
        return self._side(name, length, "variable", is_upper)

    def _add_bounds(self, name: str, is_upper: bool, limits: np.ndarray, start: int = 0) -> None:
        """Tighten the bounds of the first variables."""
        bounds, tighter = (self.ub, np.minimum) if is_upper else (self.lb, np.maximum)
        bounds[: len(limits)] = tighter(bounds[: len(limits)], limits)
        index = None if self.scope.length(name) == 1 else start
        self.origins.bound_sources.append(
            BoundSource(self.scope.spelled(name), is_upper, limits, index)
        )

    def _tell_bounds(self, lower: str, upper: str, remark: str = "") -> None:
        names = [self.scope.spelled(n) if self.scope.holds(n) else "" for n in (lower, upper)]
        if any(names):
            self.words.append(_between(names[0], "z", names[1]) + remark)

    # Single variables

    def _value(self, name: str) -> Any:
        if not self.scope.holds(name):
            return None
        value = self.scope[name]
        if not is_real(value):
            hint = "; objects, such as those pickled in an .npz, are not read" * (value is None)
            raise FileError(f"{self.scope.described(name)} should be real numbers{hint}")
        return value

    def _vector(self, name: str, length: int, per: str, broadcast: bool) -> np.ndarray | None:
        value = self._value(name)
        if value is None:
            return None
        if vector_length(value) is None:
            described = self.scope.described(name)
            raise FileError(f"{described} should be a vector, one entry for each {per}")
        return arrays.as_vector(value, self.scope.spelled(name), length, per, broadcast)

    def _limits(self, name: str, length: int, per: str) -> np.ndarray | None:
        vector = self._vector(name, length, per, broadcast=True)
        return vector if vector is None or self.exact else as_limits(vector)

    def _side(self, name: str, length: int, per: str, is_upper: bool) -> np.ndarray:
        none = np.inf if is_upper else -np.inf
        limits = self._limits(name, length, per)
        if limits is None:
            return np.full(length, none)
        for i in np.flatnonzero(~np.isfinite(limits) & (limits != none)):
            arrays.refuse_entry(self.scope.spelled(name), (int(i),), limits[i], none)
        return limits

    def _sides(self, lower: str, upper: str, length: int, per: str) -> tuple[Any, Any]:
        return self._side(lower, length, per, False), self._side(upper, length, per, True)

    def _names(self, usual: tuple[str, ...], count: int) -> list[str]:
        for value in map(self.scope.__getitem__, usual):
            names = [value] if isinstance(value, str) else value
            is_list = isinstance(names, list) and len(names) == count
            if is_list and all(isinstance(name, str) and name.isprintable() for name in names):
                return [name.strip() for name in names]
        return []


def _between(lower: str, middle: str, upper: str) -> str:
    return " <= ".join(filter(None, (lower, middle, upper)))


def _is_identity(matrix: Any) -> bool:
    return not (sp.csr_array(matrix) != sp.eye_array(matrix.shape[0])).nnz
