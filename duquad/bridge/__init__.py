"""Between Python and MATLAB or Octave, in both directions."""

# The form of duquad.m's messages; matlab/private/duquad_entry.py must hold the same number.
PROTOCOL = 1
