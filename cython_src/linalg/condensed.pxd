from duquad._core.factorisation cimport Factorisation
from duquad._core.split cimport Split

cdef Factorisation plan_condensed(Split split)
