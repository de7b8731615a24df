"""Another name for `duquad.certified`, which programs and pickles may use."""

import sys

from duquad import certified
from duquad.certified import Certificate, ConvexProblem, certify, solve_idfom

__all__ = ["Certificate", "ConvexProblem", "certify", "solve_idfom"]

for _name, _module in list(sys.modules.items()):
    if _name.startswith(certified.__name__):
        sys.modules[_name.replace(certified.__name__, __name__, 1)] = _module
