"""Chooses the rows of a reading, and settles whether plain A and b are equalities."""

from dataclasses import replace

from duquad.files.halfspaces import rows_are_among
from duquad.files.namings import namings_of_cost
from duquad.files.pairing import Pairing
from duquad.files.rows import Cost, Form, Rows, flags_to_add, is_whole
from duquad.files.scopes import Scope
from duquad.files.values import count_rows, is_real


def find_rows(scope: Scope, cost: Cost) -> tuple[list[Rows], set[str]]:
    """The constraints of a cost, inequalities first; and all names that belong to some rows."""
    found = Pairing(scope, cost).run()
    paired = {name for rows in found if scope.holds(rows.matrix) for name in rows.names}
    whole = [rows for rows in found if scope.holds(rows.matrix) and is_whole(scope, rows, cost.n)]
    plain = next((rows for rows in found if rows.form is Form.UNDECIDED), None)
    if plain and scope.holds(plain.matrix):
        found = _with_plain_rows_settled(scope, cost, plain, found, whole)
    # A second set of the same form may be meant for another run. It is left for the user to add.
    kept: dict[object, Rows] = {}
    for rows in found:
        if any(map(scope.holds, rows.names)) and not _is_stray(scope, cost, rows, whole):
            is_one_sided = rows.form in (Form.NEGATED, Form.OFFSET, Form.SENSED)
            key = rows.matrix if _is_added(rows) else Form.UPPER if is_one_sided else rows.form
            kept.setdefault(key, rows)
    return sorted(kept.values(), key=lambda rows: rows.form is Form.EQUAL), paired


def _is_stray(scope: Scope, cost: Cost, rows: Rows, whole: list[Rows]) -> bool:
    """Whether misshapen rows have their letters by chance, as a plant's A and b beside Aineq."""
    if len(rows.matrix) > 1 or not scope.holds(rows.matrix) or is_whole(scope, rows, cost.n):
        return False
    is_expected = _says(cost) != "<=" if rows.right == "b" else rows.right == "h"
    return not is_expected and any(other.form is not Form.EQUAL for other in whole)


def _is_added(rows: Rows) -> bool:
    """Whether the user added these rows under a numbered name, which leaves the rest as it was."""
    return rows.matrix[-1].isdigit()


def _says(cost: Cost) -> str:
    """What A and b mean to the solvers that name their cost so, if they agree."""
    meanings = {naming.plain_rows for naming in cost.namings} - {""}
    if cost.linear.lower() == "f" and not meanings:
        return "<="
    return meanings.pop() if len(meanings) == 1 else ""


def _with_plain_rows_settled(
    scope: Scope, cost: Cost, plain: Rows, found: list[Rows], whole: list[Rows]
) -> list[Rows]:
    """`A` and `b` are inequalities to half the world and equalities to the other half."""
    if plain in whole and _says(cost) == "<=":  # the same rows again, for another solver
        A, n = scope[plain.matrix], cost.n
        copies = [
            rows
            for rows in whole
            if rows is not plain
            and rows.form is not Form.EQUAL
            and not _is_added(rows)
            and (
                rows_are_among(A, scope[rows.matrix], n) or rows_are_among(scope[rows.matrix], A, n)
            )
        ]
        found = [rows for rows in found if rows not in copies]
    company = [
        rows
        for rows in found
        if rows is not plain
        and not _is_added(rows)
        and (rows in whole or not scope.holds(rows.matrix))
        and (len(rows.names) > 1 or rows.form is Form.EQUAL)
    ]
    meaning, is_sure = _meaning(scope, cost, plain, company)
    A, b = plain.matrix, plain.right
    doubt = ""
    if not is_sure:
        flags = flags_to_add(scope, "<=" if meaning == "=" else "=", A, b)
        doubt = (
            f"{scope.spelled(A)} and {scope.spelled(b)} are read as "
            f"{'equalities' if meaning == '=' else 'inequalities'}, but the names leave that "
            f"open; if they are not, give {flags}"
        )
    elif (A, b) == ("A", "B") and count_rows(scope[A], cost.n) == cost.n:
        doubt = f"if A and B are a plant's and no constraints, give {scope.flags_to_ignore(A, b)}"
    form = {"<=": Form.UPPER, "=": Form.EQUAL, "": Form.UNDECIDED}[meaning]
    settled = replace(plain, form=form, doubt=doubt or plain.doubt)
    return [settled if rows is plain else rows for rows in found]


def _meaning(scope: Scope, cost: Cost, plain: Rows, company: list[Rows]) -> tuple[str, bool]:
    """The relation of plain rows, or "" if nothing tells it, and whether it is beyond doubt."""
    said = _says(cost)
    if cost.is_dictated and said:
        return said, True
    is_tall = is_real(scope[plain.matrix]) and count_rows(scope[plain.matrix], cost.n) > cost.n
    spelled = scope.spelled(cost.hessian), scope.spelled(cost.linear)
    said_as_spelled = _says(replace(cost, namings=namings_of_cost(*spelled)))

    # Beside equalities they are the inequalities, and the other way round. Full rows count first.
    others = [rows for rows in company if scope.holds(rows.matrix)] or company
    if any(rows.form is Form.EQUAL for rows in others):
        is_full = scope.holds(others[0].matrix)
        return "<=", said == "<=" or len(others) == 1 or (is_full and not said)
    others = [rows for rows in others if rows.right != "g"]  # the toolbox's other name for A, b
    if others and (said != "<=" or said_as_spelled == "="):
        return "=", True
    if others and any(len(rows.matrix) == 1 or rows.form is Form.RANGE for rows in others):
        return "=" if scope.holds(others[0].matrix) and not is_tall else "<=", False

    if not cost.hessian and cost.linear != "f":  # linear programs come in every form
        is_lipsol = not {"lbounds", "ubounds"}.isdisjoint(scope.values)
        if is_lipsol or {"lo", "hi"} <= scope.values.keys():
            return "=", True
        said = ""
    if said == "=" and cost.is_of("qpsolvers"):
        return "=", not is_tall
    if said == "=" and any(name[:2] == "x_" and cost.is_usual(name) for name in scope.values):
        return "=", True  # PIQP's bounds
    if said == "<=":
        is_told = plain.matrix in scope.chosen or said_as_spelled == "<="
        return "<=", is_told and (bool(cost.namings) or cost.hessian.upper() != "P")
    return "<=" if is_tall else said, False  # more equalities than variables would be odd
