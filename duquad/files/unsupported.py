"""Recognises variables that make a problem no continuous QP, or that give its rows other senses."""

import re
from typing import Any

import numpy as np

from duquad._core.problem import Problem
from duquad.files.readings import Reading
from duquad.files.rows import Form
from duquad.files.values import as_limits, is_real, shape_of, vector_length
from duquad.files.vocabulary import ROW_SENSES, bare

INTEGER_LISTS = re.compile(r"intcon|intvars|ints?|xint|integrality|integers?")
VARIABLE_TYPES = re.compile(r"(v|x|c|var)types?")
OTHER_CONSTRAINTS = re.compile(
    r"quadcon|qc|qr[lu]|sos|gencon[a-z]+|pwlobj|multiobj|nonlcon|bounds|bnds"
)
CONES = re.compile(r"k|cones?|dims")
CONE_KINDS = {*"fzlqrse", "ep", "bl", "bu"}  # of SeDuMi, SCS and ECOS
EQUALITY_COUNTS = re.compile(r"meq|neq|neqcstr")


def surely_unsupported(name: str, value: Any, reading: Reading, problem: Problem) -> str:
    """What a variable that is not empty stands for, if DuQuad cannot honour that; else ""."""
    word = bare(name)
    if _marks_integers(word, value):
        return "a mark of integer variables, which DuQuad lacks"
    if (OTHER_CONSTRAINTS.fullmatch(word) and _has_content(value, problem.n)) or (
        CONES.fullmatch(word) and _are_cones(word, value, reading)
    ):
        return "constraints in a form that is not read"
    lengths = {problem.n, problem.m, problem.n + problem.m} - {1}
    are_flags = _is_set(value) and vector_length(value) in lengths
    if word in ROW_SENSES and (are_flags or _letters(value) & set("<=>")):
        return "the relations of constraints, in a form that is not read"
    return ""


def perhaps_unsupported(name: str, value: Any, reading: Reading, problem: Problem) -> str:
    """Likewise, for names that are often used for other things."""
    if (
        "ctype" in reading.used
        and isinstance(value, int | float)
        and value == -1
        and name != "sense"
    ):
        return f"GLPK's mark of a maximisation: to read it so, give --map sense={name}"
    if not _is_set(value) or not any(rows.form is Form.UPPER for rows in reading.rows):
        return ""
    if EQUALITY_COUNTS.fullmatch(bare(name)) and (problem.row_lower < problem.row_upper).all():
        return "a count of rows that are equalities"
    if (
        name == "e"
        and vector_length(value) == problem.m
        and {-1} < set(as_limits(value)) <= {-1, 0, 1}
    ):
        return "the relations of the rows, as in lp_solve"
    return ""


def _marks_integers(word: str, value: Any) -> bool:
    if INTEGER_LISTS.fullmatch(word):
        if isinstance(value, dict):  # OPTI's
            value = value.get("str")
        elif _is_set(value) and word != "int":
            return True
    elif not VARIABLE_TYPES.fullmatch(word):
        return False
    # Binary, integer, semi-continuous and semi-integer. GLPK's ctype has an S too, for its rows.
    return bool(_letters(value) - {"C"}) and _letters(value) <= set("CBISN")


def _are_cones(word: str, value: Any, reading: Reading) -> bool:
    """Whether these are cones, other than the one that G z <= h stands for anyway."""
    if not isinstance(value, dict):
        return word.startswith("cone") and not is_real(value)
    kinds = {kind for kind, sizes in value.items() if _is_set(sizes)}
    is_plain = kinds == {"l"} and "h" in reading.used
    return bool(kinds) and kinds <= CONE_KINDS and not is_plain


def _is_set(value: Any) -> bool:
    return bool(vector_length(value) and np.any(as_limits(value)))


def _letters(value: Any) -> set[str]:
    items = value if isinstance(value, str | list) else ""
    return set("".join(item for item in items if isinstance(item, str)).upper())


def _has_content(value: Any, n: int) -> bool:
    """Whether it is more than a number that has such a name by chance, or a struct of empties."""
    if isinstance(value, dict):
        return any(is_real(item) and 0 not in shape_of(item) for item in value.values())
    return not isinstance(value, str) and (not is_real(value) or n in shape_of(value))
