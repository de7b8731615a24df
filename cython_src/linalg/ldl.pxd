from duquad._core.factorisation cimport Factorisation
from duquad._core.ordering cimport Graph
from duquad._core.watch cimport Watch

# Order and analyse K. None if time runs out.
cdef Factorisation plan_ldl(const Graph *K, Watch watch)
