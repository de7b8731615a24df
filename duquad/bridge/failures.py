"""A script's failure as its user needs it: their own file and line, and what to do about it."""

import re
from pathlib import Path

from duquad._engines.errors import ScriptError
from duquad._engines.octave import install_line
from duquad.resources import matlab_folder

# A syntax error gives its place in the message, not on the stack: Octave's, Octave 10's, MATLAB's.
SYNTAX_ERRORS = (
    re.compile(r"parse error near line (?P<line>\d+) of file (?P<file>.+)"),
    re.compile(r"\w+ error near line (?P<line>\d+), column \d+ in file (?P<file>.+)"),
    re.compile(r"File: (?P<file>.+?) Line: (?P<line>\d+)"),
)
NO_GRAPHICS = re.compile(r"no graphics toolkit|ft_text_renderer")
UNDEFINED = re.compile(r"'(\w+)' undefined|unable to find function for @(\w+)")
IN_MATLAB = "or run the script in MATLAB, with --engine matlab"
# By the names that Octave does not know.
LACKING = {
    r"(read|write|array2|cell2|struct2)?(time)?table(2\w+)?|detectImportOptions|categorical": (
        "Octave has no tables: read the numbers with readmatrix, keep them in a matrix or a "
        f"struct and save them with writematrix, {IN_MATLAB}"
    ),
    r"datetime|duration|cal(days|months|years)|dateshift|NaT|days|hours|minutes|seconds": (
        f"Octave has no datetime: use datenum, datestr and datetick, {IN_MATLAB}"
    ),
    r"syms?|str2sym|matlabFunction|jacobian|hessian|vpa(solve)?|simplify|subs": (
        "symbolic maths needs Octave's symbolic package: install it, write the formulas out "
        f"as functions, {IN_MATLAB}"
    ),
    r"cvx_\w+|sdpvar|sdpsettings|yalmip|gurobi|mosekopt|cplex\w+|casadi|osqp|qpOASES|Polyhedron": (
        "it belongs to a toolbox from a third party: put that toolbox's Octave version on the "
        f"path with addpath, {IN_MATLAB}"
    ),
    r"optim(problem|var|expr)|Portfolio|mpc|nlmpc|fitc\w+|sim|simset|(open|load)_system": (
        f"Octave has nothing like this part of MATLAB: call quadprog on matrices, {IN_MATLAB}"
    ),
}
UNKNOWN = (
    "it is no variable, and no function of Octave or of the script's folder: check the name, "
    f"add its folder with addpath, {IN_MATLAB}"
)
# By Octave's message.
MISREAD = {
    r"(scalar|matrix) cannot be indexed with \.|invalid use of a N_-D array": (
        "if this is a graphics handle, write get(h, 'Name') or set(h, 'Name', value)"
    ),
    r"(mx_el_eq|mx_el_ne|operator \+): nonconformant arguments \(op1 is 1x\d+, op2 is 1x": (
        "if these are strings, compare them with strcmp and join them with strcat"
    ),
    # Sizes that full matrices would take: equal, or 1, in each direction.
    r"(product|quotient|operator [+-]): nonconformant arguments \(op1 is (?=(\d+)x(\d+))"
    r"(\w+, op2 is (\2x1|1x\3)\)|\2x1, op2 is \2x|1x\3, op2 is \d+x\3\))": (
        "if one is sparse, Octave does not spread a row or a column over it: use full or repmat"
    ),
    r"duquad_delayed|exp: not defined for class|(one|an) LTI model|(?i:(Input|Output|IO)Delay)": (
        "in Octave, dead time works only as tf(num, den, 'InputDelay', T), in c2d, step, lsim, "
        f"tfdata and absorbDelay; otherwise use the model from pade(T, n), {IN_MATLAB}"
    ),
}


def read_failure(script: Path, folder: Path, originals: dict[Path, Path]) -> ScriptError:
    """The runner's record: a line and a file for each call, innermost first, then the message."""
    record = (folder / "failure.txt").read_text(encoding="utf-8", errors="replace")
    stack, _, message = f"\n{record}".partition("\n-\n")
    calls = [call.split(" ", 1) for call in stack.split("\n") if call]
    for pattern in SYNTAX_ERRORS:
        if place := pattern.search(message):
            calls.insert(0, [place["line"], place["file"]])
            message = message.replace(place[0], "parse error")
    places = []
    for number, name in calls:
        file = originals.get(Path(name), script.parent / name)
        if not file.is_relative_to(folder) and not file.is_relative_to(matlab_folder()):
            places.append((file, int(number)))

    lines = [line for line in message.splitlines() if line.strip()]
    lines += [f"  {advice}" for advice in _advice(message, folder)]
    lines += [f"  called from {file}:{line}" for file, line in places[1:]]
    file, line = places[0] if places else (script, None)
    return ScriptError(f"{file}{f':{line}' if line else ''}: " + "\n".join(lines), file, line)


def _advice(message: str, folder: Path) -> list[str]:
    if NO_GRAPHICS.search(message):
        return [f"Octave cannot draw here; {install_line()}"]
    if not (undefined := UNDEFINED.search(message)):
        return [advice for pattern, advice in MISREAD.items() if re.search(pattern, message)]
    name = undefined[1] or undefined[2]
    found = [advice for pattern, advice in LACKING.items() if re.fullmatch(pattern, name)]
    absent = folder / "absent_packages.txt"  # the names that they hold, then the notice
    names, _, notice = absent.read_text().partition("\n") if absent.exists() else ("", "", "")
    if name in names.split():
        found.append(notice)
    return found or [UNKNOWN]
