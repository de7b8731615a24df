"""Rewrites an MPS or QPS file in the one dialect that HiGHS is sure to read rightly.

Writers differ in small ways, and HiGHS meets several of them by silently reading another problem.
The numbers stay text here.
"""

import warnings
from collections import defaultdict
from itertools import pairwise

from duquad.errors import DuquadWarning, FileError
from duquad.files.values import damaged

Fields = list[str]

# The sections that hold the problem, in the order of writing, and their other names.
SECTIONS = ("OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX")
SYNONYMS = {
    "LAZYCONS": "ROWS",
    "OBJSENS": "OBJSENSE",
    "QSECTION": "QUADOBJ",
    "QUADS": "QUADOBJ",
    "QUADRATIC": "QUADOBJ",
    "HESSIAN": "QUADOBJ",
}
REMARKS = ("NAME", "OBJECT", "OBJNAME", "ENDATA")  # OBJECT BOUND only estimates the optimum
UNSUPPORTED = {
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "cones",
    "SOS": "special ordered sets",
    "SETS": "special ordered sets",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise linear cost",
}
HEADINGS = {*SECTIONS, *SYNONYMS, *REMARKS, *UNSUPPORTED}
# Where the fixed format has its fields. Only there may a name hold a space.
FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
SAFE_DOLLAR = "\N{FULLWIDTH DOLLAR SIGN}"  # HiGHS drops the rest of some lines after a plain one
BOUNDS_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")


def tidied(text: str) -> str:
    lines = _lines_by_section(text)
    rows, columns = _split(lines["ROWS"], False), _split(lines["COLUMNS"], False)
    names = {row[1] for row in rows if len(row) > 1} | {entry[0] for entry in columns}
    is_fixed = any(len(_uncommented(row, names, 2)) > 2 for row in rows) or any(
        len(_uncommented(entry, names, 1)) % 2 == 0 for entry in columns
    )
    is_fixed = is_fixed and all(map(_fits_fixed_format, lines["ROWS"] + lines["COLUMNS"]))
    parts = {
        section: [
            _uncommented(fields, names, 2 if section == "ROWS" else 1)
            for fields in _split(lines[section], is_fixed and section != "OBJSENSE")
        ]
        for section in SECTIONS
    }
    objective = _put_objective_first(parts["ROWS"], " ".join(lines["OBJNAME"]).strip())
    for line in lines["QSECTION"]:
        if line.strip() not in ("", objective):
            raise FileError("it has quadratic constraints, which DuQuad does not solve")
    parts["OBJSENSE"] = [[_cost_sense(fields[0])] for fields in parts["OBJSENSE"]]
    parts["COLUMNS"] = _grouped(parts["COLUMNS"], {row[1] for row in parts["ROWS"]})
    set_name = "S" * (1 + max(map(len, names), default=0))  # like no row and no column
    for section in ("RHS", "RANGES"):
        parts[section] = [[set_name, *_rows_and_values(fields)] for fields in parts[section]]
    parts["BOUNDS"] = _bounds(parts["BOUNDS"], set_name, names)
    parts["QUADOBJ"] = _one_triangle(parts["QUADOBJ"])
    written = ["NAME"]
    for section, entries in parts.items():
        if entries or section in ("ROWS", "COLUMNS", "RHS"):
            written += [section, *(" " + " ".join(fields) for fields in entries)]
    return "\n".join([*written, "ENDATA\n"]).replace("$", SAFE_DOLLAR)


def untidied(name: str) -> str:
    return name.replace(SAFE_DOLLAR, "$")


def _lines_by_section(text: str) -> dict[str, list[str]]:
    """The lines under each heading. Some writers put the Hessian after a first ENDATA."""
    lines: dict[str, list[str]] = defaultdict(list)
    section = "NAME"
    for line in text.split("\n"):
        words = line.split()
        if not words or line.lstrip()[0] == "*" or (line[0] == "$" and len(words[0]) == 1):
            continue
        heading, rest = words[0].upper(), _uncommented(words, set(), 1)[1:]
        may_have_more = heading in ("NAME", "ENDATA") and section in REMARKS
        is_heading = len(words) == 1 or (not line[0].isspace() and (len(rest) < 2 or may_have_more))
        if heading not in HEADINGS or not is_heading:
            lines[section].append(line)
            continue
        if heading in UNSUPPORTED:
            raise FileError(f"it has {UNSUPPORTED[heading]}, which DuQuad does not solve")
        section = SYNONYMS.get(heading, heading)
        if heading.startswith("OBJ") or heading == "QSECTION":
            lines[heading if heading == "QSECTION" else section] += rest
    if section != "ENDATA":
        raise damaged("it does not end with ENDATA")
    return lines


def _split(lines: list[str], is_fixed: bool) -> list[Fields]:
    if not is_fixed:
        return [line.split() for line in lines]
    cut = ([line[start:end].strip() for start, end in FIXED_FIELDS] for line in lines)
    return [[field.replace(" ", "_") for field in fields if field] for fields in cut]


def _fits_fixed_format(line: str) -> bool:
    gaps = pairwise(FIXED_FIELDS)
    text = line.partition(" $")[0]
    return not any(text[end:start].strip() for (_, end), (start, _) in gaps)


def _uncommented(fields: Fields, names: set[str], first: int) -> Fields:
    """A field that starts with $ starts a comment, unless it is a name."""
    for index in range(first, len(fields)):
        if fields[index][0] == "$" and fields[index] not in names:
            return fields[:index]
    return fields


def _put_objective_first(rows: list[Fields], name: str) -> str:
    """The cost is the first free row, unless OBJNAME names another. Returns its name."""
    for row in rows:
        row[0] = row[0].upper()
        if len(row) < 2 or row[0] not in tuple("NLGE") or (len(row) > 2 and row[0] != "N"):
            raise damaged(f"{' '.join(row)[:40]!r} is no row's type and name")
    free = [row for row in rows if row[0] == "N"]
    if any(len(row) > 2 for row in free):
        raise FileError("it has several objectives, or a name with a space out of its columns")
    if name:
        if ["N", name] not in free:
            raise damaged(f"OBJNAME is {name[:40]}, which is no free row")
        rows.sort(key=lambda row: row[1] != name)
    return name or (free[0][1] if free else "")


def _cost_sense(word: str) -> str:
    if word[:3].upper() not in ("MIN", "MAX"):
        raise damaged(f"OBJSENSE is {word[:40]}; expected MIN or MAX")
    return word[:3].upper()


def _grouped(entries: list[Fields], rows: set[str]) -> list[Fields]:
    """The entries of each column together: one that comes back would become a second variable."""
    columns = defaultdict(list)
    for entry in entries:
        if "'MARKER'" in entry:
            return entries  # their order marks the integers
        if len(entry) not in (3, 5):
            raise damaged(f"{' '.join(entry)[:60]!r} is no column with one or two rows and values")
        for row in entry[1::2]:
            if row not in rows:
                raise damaged(f'the row "{row[:40]}" in COLUMNS section is not defined')
        columns[entry[0]].append(entry)
    return [entry for column in columns.values() for entry in column]


def _rows_and_values(fields: Fields) -> Fields:
    """A line of RHS or RANGES without the name of its set, which it need not have."""
    if not 2 <= len(fields) <= 5:
        raise damaged(f"{' '.join(fields)[:60]!r} is no set with one or two rows and values")
    return fields[len(fields) % 2 :]


def _bounds(entries: list[Fields], set_name: str, names: set[str]) -> list[Fields]:
    bounds = []
    for kind, *rest in entries:
        kind = kind.upper()
        has_value = kind not in BOUNDS_WITHOUT_VALUE
        has_set = len(rest) > 2 or (len(rest) == 2 and not has_value and rest[1] in names)
        bounds.append([kind, set_name, *rest[has_set:]])
    has_lower = {bound[2] for bound in bounds if len(bound) > 2 and bound[0] != "UP"}
    for kind, _, *rest in list(bounds):
        if kind == "UP" and len(rest) == 2 and rest[0] not in has_lower and _number(rest[1]) < 0:
            message = f"{rest[0]} has a negative upper bound and no lower one, so it is not >= 0"
            warnings.warn(message, DuquadWarning, stacklevel=1)
            bounds.append(["MI", set_name, rest[0]])
    return bounds


def _one_triangle(entries: list[Fields]) -> list[Fields]:
    """QUADOBJ should list one triangle, but some writers add its mirror image."""
    listed = [
        [entry[0], *entry[start : start + 2]]
        for entry in entries
        for start in range(1, len(entry), 2)
    ]
    values: dict[tuple[str, str], float] = defaultdict(float)
    for entry in entries:
        if len(entry) not in (3, 5):
            raise damaged(f"{' '.join(entry)[:60]!r} is no entry of the Hessian")
    for first, second, text in listed:
        if first != second:
            values[first, second] += _number(text)
    if not any(value and values.get((second, first)) for (first, second), value in values.items()):
        return listed
    for (first, second), value in values.items():
        if values.get((second, first), 0) != value:
            raise FileError(
                f"QUADOBJ lists both triangles of the Hessian, but they differ at {first}, "
                f"{second}; expected one triangle, or two that mirror each other"
            )
    return [entry for entry in listed if entry[0] <= entry[1]]


def _number(text: str) -> float:
    try:
        return float(text.upper().replace("D", "E"))
    except ValueError:
        raise damaged(f"{text[:40]!r} is no number") from None
