"""Between Python and MATLAB or Octave, in both directions.

duquad_call.m calls Python through `server`, by way of `child` unless it runs inside MATLAB.
Python runs .m files through `scripts`, on one of the `engines`.
"""

from duquad._engines import ENGINES
from duquad._engines.errors import EngineError, ScriptError
from duquad.bridge.reference import engine_quadprog
from duquad.bridge.scripts import run_script

__all__ = ["ENGINES", "EngineError", "ScriptError", "engine_quadprog", "run_script"]

# The form of duquad.m's messages; matlab/private/duquad_entry.py must hold the same number.
PROTOCOL = 2
