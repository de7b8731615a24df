"""Pairs each matrix of constraints with its limits."""

from dataclasses import replace

from duquad.files.rows import Cost, Form, Rows, row_senses
from duquad.files.scopes import Scope
from duquad.files.values import count_rows, has_columns
from duquad.files.vocabulary import (
    ROW_SENSES,
    RowsName,
    bare,
    matrix_name,
    right_side_name,
    side_name,
)

# The right-hand sides that go with a matrix whose name states no relation. C and d are not here:
# they are as often equalities as inequalities, or the data of a least-squares cost.
PARTNERS = {"a": ("b", "rhs"), "g": ("h", "g"), "c": ()}
# The relations that the name of a right-hand side may state, for each that its matrix's does.
RIGHT_KINDS = {"": ("", "<="), "<=": ("<=", ""), "=": ("=",)}
# The matrix that sides such as lbA and h_u are of, if it is there.
OWNERS = {"a": "a", "g": "g", "h": "g", "c": "c", "d": "c"}


class Pairing:
    """Gives each matrix the limits that suit it best, of those that are still free."""

    def __init__(self, scope: Scope, cost: Cost) -> None:
        self.scope, self.cost = scope, cost
        free = [name for name in scope.values if name not in (cost.hessian, cost.linear)]
        self.free = sorted(free, key=lambda name: (name not in scope.chosen, name != name.lower()))

    def run(self) -> list[Rows]:
        matrices = {
            name: parsed
            for name in self.free
            if (parsed := matrix_name(name)) and (not parsed.number or name in self.scope.chosen)
        }
        if "A_in" in matrices and "b_ub" not in self.free:  # Octave's limits, not SciPy's matrix
            matrices.pop("A_ub", None)
        order = sorted(
            matrices,
            key=lambda name: (
                name not in self.scope.chosen,
                not self.scope.holds(name),
                not self.cost.is_usual(name),
                name[0].islower(),
                "agc".index(matrices[name].stem),
            ),
        )
        found: dict[str, Rows] = {}
        for pair in (self.by_relation, self.by_letter, self.crosswise, self.faulty):
            for name in order:
                if name in self.free and (rows := pair(name, matrices[name])):
                    found[name] = rows
                    self.free = [other for other in self.free if other not in rows.names]
        return [found[name] for name in order if name in found]

    def by_relation(self, matrix: str, parsed: RowsName) -> Rows | None:
        """Such as Aeq and beq, which end alike."""
        rights = self.fitting_right_sides(matrix, parsed, parsed.kind) if parsed.kind else []
        taken = {name[1:] for name in self.free if matrix_name(name)} - {matrix[1:]}
        rights = [name for name in rights if bare(name)[1:] == bare(matrix)[1:]]
        rights = [name for name in rights if name[1:] not in taken]  # bin is Ain's, not A_in's
        return self.one_sided(matrix, parsed, rights[0]) if rights else None

    def by_letter(self, matrix: str, parsed: RowsName) -> Rows | None:
        """Such as G and h, or A between lbA and ubA."""
        m = self.count_rows(matrix)
        if not m:
            return None
        rights = [] if parsed.kind else self.fitting_right_sides(matrix, parsed, "")
        ranged = self.ranged(matrix, m) if parsed.kind != "=" else None
        if ranged and (not rights or self.goes_before(ranged, rights[0])):
            return ranged
        if not rights and not any(self.offsets(matrix)):
            return None
        usual = filter(self.cost.is_usual, self.right_sides(matrix, parsed, ""))
        rows = self.one_sided(matrix, parsed, rights[0] if rights else next(usual, ""))
        if m == 1 and len(rights) > 1:
            rows = replace(rows, doubt=f"{matrix} is read with {rights[0]}, not with {rights[1]}")
        return rows

    def crosswise(self, matrix: str, parsed: RowsName) -> Rows | None:
        """Such as Aineq and b, or A and bin."""
        kinds = RIGHT_KINDS[parsed.kind]
        rights = [name for kind in kinds for name in self.fitting_right_sides(matrix, parsed, kind)]
        return self.one_sided(matrix, parsed, rights[0]) if rights else None

    def faulty(self, matrix: str, parsed: RowsName) -> Rows | None:
        """Names that belong together are kept so, even if empty or misshapen: building tells."""
        is_stated = bool(parsed.kind) and parsed.stem == "a" and len(matrix) > 2
        is_empty = not self.scope.holds(matrix)
        kinds = RIGHT_KINDS[parsed.kind]
        for right in (name for kind in kinds for name in self.right_sides(matrix, parsed, kind)):
            if (
                self.cost.is_usual(matrix, right)
                or (is_stated and len(right) > 2)
                or (is_empty and not self.scope.holds(right))
            ):
                return self.one_sided(matrix, parsed, right)
        sides = {
            side.is_upper: name
            for name in self.free
            if (side := side_name(name))
            and (side.of_rows or name in ("l", "u"))
            and (not self.scope.holds(name) if is_empty else self.cost.is_usual(matrix, name))
        }
        if sides and parsed.kind != "=":
            return Rows(Form.RANGE, matrix, lower=sides.get(False, ""), upper=sides.get(True, ""))
        is_needed = is_stated and (is_empty or self.cost.is_usual(matrix))
        return self.one_sided(matrix, parsed, "") if is_needed else None

    def fits(self, limits: str, matrix: str, m: int) -> bool:
        """One number stands for all the rows only under the usual names."""
        length = self.scope.length(limits)
        return length == m or (length == 1 and self.cost.is_usual(matrix, limits))

    def count_rows(self, matrix: str) -> int:
        """0 unless it has a column for each variable."""
        value, n = self.scope[matrix], self.cost.n
        return count_rows(value, n) if self.scope.holds(matrix) and has_columns(value, n) else 0

    def goes_before(self, ranged: Rows, right: str) -> bool:
        is_number, is_usual = self.scope.length(right) == 1, self.cost.is_usual(*ranged.names)
        are_vectors = any((self.scope.length(name) or 0) > 1 for name in ranged.names[1:])
        is_weak = is_number and (
            (len(ranged.lower) > 1 and right != "b") or (is_usual and are_vectors)
        )
        is_unusual = is_usual and not self.cost.is_usual(right.lower())
        return ranged.upper == right or is_weak or is_unusual

    def right_sides(self, matrix: str, parsed: RowsName, kind: str) -> list[str]:
        """The names of this kind that could be its right-hand side, the likeliest first."""
        ranks = {}
        for name in self.free:
            right = right_side_name(name)
            if right and (right.kind, right.number) == (kind, parsed.number) and name != matrix:
                is_partner = right.stem in PARTNERS[parsed.stem]
                if is_partner or (kind and kind == parsed.kind):
                    is_number = self.scope.length(name) == 1
                    is_usual = self.cost.is_usual(name)
                    ranks[name] = (is_number, not is_usual, not is_partner, right.stem == "g")
        return sorted(ranks, key=ranks.__getitem__)

    def fitting_right_sides(self, matrix: str, parsed: RowsName, kind: str) -> list[str]:
        m = self.count_rows(matrix)
        return [
            name
            for name in self.right_sides(matrix, parsed, kind)
            if m and self.fits(name, matrix, m)
        ]

    def offsets(self, matrix: str) -> tuple[str, str]:
        """The toolbox's lb_hat and ub_hat. In other company, lb_hat alone may not drop b."""
        lower, upper = (
            next((name for name in self.scope.any_case(usual) if name in self.free), "")
            for usual in ("lb_hat", "ub_hat")
        )
        applies = len(matrix) == 1 and matrix != "C" and (upper or self.cost.is_of("toolbox"))
        return (lower, upper) if applies else ("", "")

    def one_sided(self, matrix: str, parsed: RowsName, right: str) -> Rows:
        stated = parsed.kind or getattr(right_side_name(right), "kind", "")
        if stated:
            return Rows(Form.EQUAL if stated == "=" else Form.UPPER, matrix, right)
        lower, upper = self.offsets(matrix)
        if self.scope.holds(lower) or self.scope.holds(upper):
            return Rows(Form.OFFSET, matrix, right, lower, upper)
        senses = (name for name in ROW_SENSES if name in self.free)
        if sense := next((name for name in senses if row_senses(self.scope, name)), ""):
            return Rows(Form.SENSED, matrix, right, sense=sense)
        if right == "g" and self.cost.is_of("chapter"):
            return Rows(Form.NEGATED, matrix, right)
        if right == "g" and not self.cost.is_of("toolbox"):
            doubt = "G and g are read as G z <= g, though some mean G z + g <= 0 by them"
            return Rows(Form.UPPER, matrix, right, doubt=doubt)
        is_upper = parsed.stem == "g" or (right == "rhs" and self.cost.linear == "obj")
        return Rows(Form.UPPER if is_upper else Form.UNDECIDED, matrix, right)

    def ranged(self, matrix: str, m: int) -> Rows | None:
        """The matrix between the two sides whose names suit it best."""
        pairs: dict[tuple[int, str], dict[bool, str]] = {}
        for name in self.free:
            side = side_name(name)
            if side and name != matrix and (rank := self.rank_as_side(name, matrix, m)) is not None:
                pairs.setdefault((rank, side.subject), {}).setdefault(side.is_upper, name)
        for (rank, subject), pair in sorted(pairs.items()):
            lower, upper = pair.get(False, ""), pair.get(True, "")
            if not any(map(self.scope.holds, pair.values())) or (upper == "rhs" and not lower):
                continue
            lone = side_name(lower or upper) if len(pair) < 2 else None
            is_clear = not lone or (subject and (lone.is_telling or "_" in lower + upper))
            if not is_clear and not self.cost.is_usual(matrix, lower or upper):
                continue  # such as the u or the du of a controller
            doubt = ""
            if m == self.cost.n and (
                rank > 1 or (len(lower) == 1 and lower.swapcase() in self.free)
            ):
                doubt = f"{lower} and {upper} are read as limits of {matrix} z, not of z"
            has_flags = subject == "b" and self.scope.length("sense") == self.scope.length(upper)
            sense = "sense" if has_flags and upper and self.scope.holds("sense") else ""
            return Rows(Form.RANGE, matrix, lower=lower, upper=upper, sense=sense, doubt=doubt)
        return None

    def rank_as_side(self, name: str, matrix: str, m: int) -> int | None:
        side, parsed, n = side_name(name), matrix_name(matrix), self.cost.n
        assert side and parsed
        length = self.scope.length(name) or 0
        has_bounds_first = side.subject == "b" and m < length <= m + n  # as DAQP's have
        if self.scope.holds(name) and not (self.fits(name, matrix, m) or has_bounds_first):
            return None
        if side.of_rows:
            owner = OWNERS.get(side.subject, parsed.stem)
            if owner != parsed.stem and any(
                (other := matrix_name(each)) and other.stem == owner and other.kind != "="
                for each in self.free
                if self.count_rows(each) == m
            ):
                return None
            number = "".join(filter(str.isdigit, side.subject))
            return None if number != parsed.number else 0 if side.subject[0] == parsed.stem else 1
        if side.subject or parsed.number or (side.word in ("lb", "ub") and length in (n, 1, 0)):
            return None
        return 1 if len(side.word) == 1 else 2
