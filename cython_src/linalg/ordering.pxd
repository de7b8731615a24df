from duquad._core.arena cimport Arena
from duquad._core.factorisation cimport Saddle
from duquad._core.watch cimport Watch


# Each node's neighbours in K.
cdef struct Graph:
    int size
    int *starts
    int *neighbours
    int *edges  # the number of the edge to each, as counted along `first_edge`


# These are false if time runs out. The orders list the nodes for elimination.
cdef int make_graph(const Saddle *K, Graph *graph, Arena arena, Watch watch) except -1 nogil
cdef int least_fill_order(const Graph *graph, int *order, Watch watch) except -1

cdef int level_order(const Graph *graph, int *order, Arena arena) except -1 nogil
cdef int sort_by(const int *keys, int *items, int count, Arena arena) except -1 nogil
