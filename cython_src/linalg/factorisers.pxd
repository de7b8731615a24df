from duquad._core.factorisation cimport Factorisation, Saddle
from duquad._core.watch cimport Watch

cdef Factorisation plan_factorisation(const Saddle *K, Watch watch)
