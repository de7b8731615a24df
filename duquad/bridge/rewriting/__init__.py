"""MATLAB's newer syntax and calling forms, put in terms that Octave has, line for line.

Each rule looks at one name or one expression. Where only the values can tell what was meant, it
calls a function of matlab/private/adapters, which does the ordinary thing for ordinary values.
"""

from pathlib import Path

from duquad.bridge.program import File, Program
from duquad.bridge.rewriting import arguments, calls, handles, spelling, strings
from duquad.bridge.source import Source


def for_octave(program: Program) -> dict[Path, Source]:
    """The script and each helper. A file in Octave's own dialect stays as it is."""
    files = [program.script, *program.helpers.values()]
    ours = {file.path: _by_itself(file, program) for file in files if not file.source.for_octave}
    done = strings.without_strings(ours)
    done = {path: handles.without_dots(source) for path, source in done.items()}
    return {file.path: done.get(file.path, file.source) for file in files}


def _by_itself(file: File, program: Program) -> Source:
    source = spelling.for_octave(arguments.without_blocks(file.source), program)
    return calls.adapted(source)
