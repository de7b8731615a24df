"""The inexact dual methods IDGM and IDFGM, and their complexity certificates.

They are those of I. Necoara, A. Patrascu and A. Nedić, "Complexity certifications of first order
inexact Lagrangian methods for general convex programming", whose notation this package keeps.
"""

from duquad.certified.certificate import Certificate, certify
from duquad.certified.convex import ConvexProblem
from duquad.certified.solving import prepare_idfom, solve_idfom

__all__ = ["Certificate", "ConvexProblem", "certify", "prepare_idfom", "solve_idfom"]
