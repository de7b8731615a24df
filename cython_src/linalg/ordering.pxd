from duquad._core.clib cimport dq_matrix
from duquad._core.watch cimport Watch

# Writes the rows of K, which holds both triangles, in order of elimination. False if time runs out.
cdef int find_order(const dq_matrix *K, int *order, Watch watch) except -1
